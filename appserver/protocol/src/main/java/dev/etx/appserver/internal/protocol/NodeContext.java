package dev.etx.appserver.internal.protocol;

import dev.etx.appserver.internal.port.ProtocolObserver;
import dev.etx.appserver.internal.register.FailureDetector;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.register.PeerMessenger;
import dev.etx.appserver.internal.register.Scheduler;
import dev.etx.appserver.internal.register.WriteOnceRegisters;
import java.util.random.RandomGenerator;

/** The world of one incarnation, shared by all parts of the protocol. */
record NodeContext(
    WriteOnceRegisters registers,
    FailureDetector detector,
    PeerMessenger peers,
    ClusterDatabases databases,
    Scheduler scheduler,
    RandomGenerator random,
    ProtocolSettings settings,
    ProtocolObserver observer,
    ShutdownHooks shutdown) {
  Incarnation self() {
    return detector.self();
  }

  /** How long to leave a job to those of a lower rank, in case they stall. */
  long deferenceMillis(int rank) {
    return rank * settings.overdueMillis();
  }

  long nowMillis() {
    return scheduler.nowMillis();
  }
}
