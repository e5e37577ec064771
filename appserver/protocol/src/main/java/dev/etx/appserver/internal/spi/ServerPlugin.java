package dev.etx.appserver.internal.spi;

import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.register.Scheduler;
import java.io.IOException;
import java.util.List;

/** Observes a server, through all its incarnations. Thread-safe. */
public interface ServerPlugin {
  /**
   * Runs before the first incarnation. It may follow {@link #close}.
   *
   * @throws IOException with a message for the user
   */
  default void open() throws IOException {}

  /**
   * What is to observe an incarnation that has not yet started. Earlier ones are nearer the ports.
   */
  List<NodeInterceptor> attach(Incarnation self, Scheduler scheduler, IncarnationExecutor executor);

  default void close() {}
}
