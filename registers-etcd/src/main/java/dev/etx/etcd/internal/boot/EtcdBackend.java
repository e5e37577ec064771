package dev.etx.etcd.internal.boot;

import dev.etx.appserver.internal.register.CausalStamps;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.register.RegisterObserver;
import dev.etx.appserver.internal.register.Scheduler;
import dev.etx.appserver.internal.spi.ClusterMembership;
import dev.etx.appserver.internal.spi.IncarnationExecutor;
import dev.etx.appserver.internal.spi.RegisterBackend;
import dev.etx.appserver.internal.spi.ReplicaBoard;
import dev.etx.etcd.internal.fleet.EtcdMember;
import dev.etx.etcd.internal.fleet.FleetSettings;
import dev.etx.etcd.internal.grpc.EtcdConnectionSettings;
import dev.etx.etcd.internal.grpc.GrpcStore;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One process's connection to etcd, which all its incarnations share. */
public final class EtcdBackend implements RegisterBackend {
  private final FleetSettings settings;
  private final EtcdConnectionSettings access;
  private @Nullable GrpcStore store;

  public EtcdBackend(FleetSettings settings, EtcdConnectionSettings access) {
    this.settings = settings;
    this.access = access;
  }

  @Override
  public void start() {
    store();
  }

  @Override
  public ClusterMembership join(
      Incarnation self,
      Scheduler scheduler,
      IncarnationExecutor inputs,
      RegisterObserver observer,
      CausalStamps stamps,
      ReplicaBoard home) {
    return new EtcdMember(self, settings, store(), scheduler, inputs, observer, stamps);
  }

  /** Calls go out as they are made. */
  @Override
  public void flush() {}

  @Override
  public synchronized Map<String, String> links() {
    return store == null ? Map.of() : Map.of("etcd", store.condition());
  }

  @Override
  public void close() {
    GrpcStore open;
    synchronized (this) {
      open = store;
      store = null;
    }
    if (open != null) {
      open.close();
    }
  }

  private synchronized GrpcStore store() {
    if (store == null) {
      store = new GrpcStore(access);
    }
    return store;
  }
}
