package dev.etx.etcd.internal.fleet;

import dev.etx.appserver.internal.register.Bytes;
import dev.etx.appserver.internal.register.CausalStamps;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.register.RegisterObserver;
import dev.etx.appserver.internal.register.Scheduler;
import dev.etx.appserver.internal.spi.IncarnationExecutor;
import dev.etx.etcd.internal.store.KeyValueStore;

/** The world of one incarnation on etcd. */
record EtcdContext(
    Incarnation self,
    FleetSettings settings,
    KeyValueStore store,
    Scheduler scheduler,
    IncarnationExecutor inputs,
    RegisterObserver observer,
    CausalStamps stamps) {
  KeyLayout keys() {
    return settings.keys();
  }

  long nowMillis() {
    return scheduler.nowMillis();
  }

  Bytes stamp(Bytes content) {
    return new StampedValue(content, stamps.outgoing()).encode();
  }

  /** The content of a stored value, which the caller is about to act on. */
  Bytes unstamp(Bytes stored) {
    StampedValue stamped = StampedValue.decode(stored);
    stamps.incoming(stamped.stamp());
    return stamped.content();
  }
}
