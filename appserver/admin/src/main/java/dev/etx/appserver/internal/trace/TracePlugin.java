package dev.etx.appserver.internal.trace;

import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.register.Scheduler;
import dev.etx.appserver.internal.spi.IncarnationExecutor;
import dev.etx.appserver.internal.spi.NodeInterceptor;
import dev.etx.appserver.internal.spi.ServerPlugin;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Keeps the process's trace file, and gives each incarnation a tracer that writes to it. */
public final class TracePlugin implements ServerPlugin {
  private final @Nullable Path folder;
  private volatile @Nullable TraceLog log;

  /** Takes null to trace nothing. */
  public TracePlugin(@Nullable Path folder) {
    this.folder = folder;
  }

  @Override
  public void open() throws IOException {
    try {
      log = folder == null ? null : TraceLog.open(folder);
    } catch (IOException e) {
      throw new IOException(
          "etx.trace-dir is " + folder + ", where no file can be made. Name a writable folder.", e);
    }
  }

  @Override
  public List<NodeInterceptor> attach(
      Incarnation self, Scheduler scheduler, IncarnationExecutor executor) {
    return log == null ? List.of() : List.of(new ProtocolTracer(log, self));
  }

  @Override
  public void close() {
    Optional.ofNullable(log).ifPresent(TraceLog::close);
  }
}
