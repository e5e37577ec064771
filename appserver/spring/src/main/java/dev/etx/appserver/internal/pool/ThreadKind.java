package dev.etx.appserver.internal.pool;

import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.springframework.core.task.VirtualThreadTaskExecutor;
import org.springframework.scheduling.concurrent.CustomizableThreadFactory;

/** The kind of thread that runs Etx's own SQL. None of them keeps a JVM alive. */
public enum ThreadKind {
  PLATFORM,
  VIRTUAL;

  private static final int MAX_QUEUED = 16_384;
  private static final int IDLE_SECONDS = 60;

  ExecutorService pool(String name, int size) {
    var queue = new LinkedBlockingQueue<Runnable>(MAX_QUEUED);
    var pool =
        new ThreadPoolExecutor(size, size, IDLE_SECONDS, TimeUnit.SECONDS, queue, named(name));
    pool.allowCoreThreadTimeOut(true);
    return pool;
  }

  public ThreadFactory named(String name) {
    String prefix = "etx-" + name + "-";
    if (this == VIRTUAL) {
      return new VirtualThreadTaskExecutor(prefix).getVirtualThreadFactory();
    }
    var factory = new CustomizableThreadFactory(prefix);
    factory.setDaemon(true);
    return factory;
  }
}
