package dev.etx.appserver.internal.spi;

import dev.etx.appserver.internal.register.CausalStamps;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.register.RegisterObserver;
import dev.etx.appserver.internal.register.Scheduler;
import java.io.IOException;
import java.util.Map;

/** One process's way to the rest of its cluster. It outlives incarnations. Thread-safe. */
public interface RegisterBackend {
  /**
   * Opens ports or connections, without waiting for anyone to answer. It may follow {@link #close}.
   *
   * @throws IOException with a message for the user
   */
  void start() throws IOException;

  /** Creates an incarnation that has not yet spoken. It may come before {@link #start}. */
  ClusterMembership join(
      Incarnation self,
      Scheduler scheduler,
      IncarnationExecutor inputs,
      RegisterObserver observer,
      CausalStamps stamps,
      ReplicaBoard home);

  /** Sends what the last input left behind. Called outside the server's lock, and never blocks. */
  void flush();

  /** For each party that this process talks to, "connected" or the reason why it is not. */
  Map<String, String> links();

  /** Sends the last words and lets go of everything. Called outside the server's lock. */
  void close();
}
