package dev.etx.appserver.internal.spi;

import dev.etx.appserver.internal.register.FailureDetector;
import dev.etx.appserver.internal.register.PeerMessenger;
import dev.etx.appserver.internal.register.WriteOnceRegisters;

/** One incarnation's part in its cluster. Not thread-safe: use it under the server's lock. */
public interface ClusterMembership {
  WriteOnceRegisters registers();

  FailureDetector detector();

  PeerMessenger peers();

  void start();

  /** Tells the others that this incarnation has ended, so that they need not wait to suspect it. */
  void leave();
}
