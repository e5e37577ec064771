package dev.etx.etcd.internal.contract;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.register.CausalStamps;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.register.RegisterObserver;
import dev.etx.appserver.internal.register.Scheduler;
import dev.etx.appserver.internal.spi.ClusterMembership;
import dev.etx.appserver.internal.spi.IncarnationExecutor;
import dev.etx.appserver.internal.spi.RegisterBackend;
import dev.etx.appserver.internal.spi.ReplicaBoard;
import dev.etx.etcd.internal.boot.EtcdBackend;
import dev.etx.etcd.internal.fleet.EtcdMember;
import dev.etx.etcd.internal.fleet.FleetSettings;
import dev.etx.etcd.internal.fleet.KeyLayout;
import dev.etx.etcd.internal.grpc.EtcdConnectionSettings;
import dev.etx.etcd.internal.grpc.GrpcStore;
import dev.etx.etcd.internal.store.KeyValueStore;
import dev.etx.etcd.internal.store.StoreReply;
import dev.etx.etcd.internal.store.TxnOperation;
import dev.etx.etcd.internal.store.TxnResult;
import dev.etx.testbed.internal.etcd.EtcdCluster;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A server stops, and its last call, which would end its lease, never reaches etcd. */
@Tag("full")
class LostRevocationTest {
  private static final FleetSettings SETTINGS =
      new FleetSettings(KeyLayout.of("/etx/", "lost"), "server", 600);

  @Test
  void serverIsGoneAtOnceAndALateCopyOfItsJoinDoesNotBringItBack() {
    try (EtcdCluster etcd = EtcdCluster.builder().nodes(1).start()) {
      var access =
          new EtcdConnectionSettings(
              etcd.uris(), null, () -> EtcdConnectionSettings.Tls.DEFAULT, 10_000);
      try (var store = new GrpcStore(access);
          var stays = new Server(new EtcdBackend(SETTINGS, access))) {
        var backend = new NeverRevoking(store, new CompletableFuture<>());
        var stops = new Server(backend);
        try (stops) {
          Server.awaitEachOther(List.of(stays, stops));
        }
        stays.until("its absence", m -> m.detector().suspects(stops.id));
        assertThat(stays.departures).containsExactly(stops.id);
        stays.run(m -> m.registers().closeAll(stops.id));
        Server.eventually("its retirement", () -> etcd.count("/etx/lost/v1/issuer/") == 1);

        var reply = new CompletableFuture<StoreReply<TxnResult>>();
        store.transact(List.of(), backend.firstWrite().join(), reply::complete);

        assertThat(reply.join()).isInstanceOf(StoreReply.Ok.class);
        assertThat(etcd.keys("/etx/lost/v1/live/"))
            .containsExactly("/etx/lost/v1/live/" + stays.id);
      }
    }
  }

  private record NeverRevoking(GrpcStore store, CompletableFuture<List<TxnOperation>> firstWrite)
      implements RegisterBackend {
    @Override
    public ClusterMembership join(
        Incarnation self,
        Scheduler scheduler,
        IncarnationExecutor inputs,
        RegisterObserver observer,
        CausalStamps stamps,
        ReplicaBoard home) {
      InvocationHandler calls =
          (proxy, method, arguments) -> {
            if (method.getName().equals("transact") && arguments[1] instanceof List<?> ops) {
              firstWrite.complete(ops.stream().map(TxnOperation.class::cast).toList());
            }
            return method.getName().equals("revoke") ? null : method.invoke(store, arguments);
          };
      var lossy =
          (KeyValueStore)
              Proxy.newProxyInstance(
                  getClass().getClassLoader(), new Class<?>[] {KeyValueStore.class}, calls);
      return new EtcdMember(self, SETTINGS, lossy, scheduler, inputs, observer, stamps);
    }

    @Override
    public void start() {}

    @Override
    public void flush() {}

    @Override
    public Map<String, String> links() {
      return Map.of();
    }

    @Override
    public void close() {}
  }
}
