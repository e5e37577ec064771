package dev.etx.etcd.internal.contract;

import static dev.etx.etcd.internal.contract.Server.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.etcd.internal.boot.Applications;
import dev.etx.etcd.internal.grpc.EtcdConnectionSettings;
import dev.etx.etcd.internal.grpc.GrpcStore;
import dev.etx.etcd.internal.store.KeyValueStore;
import dev.etx.etcd.internal.store.StoreReply;
import dev.etx.etcd.internal.store.TxnOperation;
import dev.etx.etcd.internal.store.TxnResult;
import dev.etx.testbed.internal.etcd.EtcdCluster;
import dev.etx.testbed.internal.etcd.EtcdNode;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

/** An etcd whose election timeout of 8 s makes it grant 12 s to whoever asks for less. */
@Tag("full")
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@ExtendWith(OutputCaptureExtension.class)
class GrantedLeaseTest {
  private final EtcdCluster etcd =
      EtcdCluster.builder().nodes(1).flags("--election-timeout=8000").start();

  @AfterAll
  void stopEtcd() {
    etcd.close();
  }

  @Test
  void leaseIsRenewedAfterAFifthOfTheGrantedTimeAndTheLogNamesBoth(CapturedOutput log) {
    List<Long> before = etcd.leases();
    var application = Applications.onEtcd(etcd.endpoints()).withPropertyValues("etx.etcd.lease=2s");
    try (var server = new Server(Applications.backend(application))) {
      Server.awaitEachOther(List.of(server));
      long lease =
          etcd.leases().stream().filter(id -> !before.contains(id)).findAny().orElseThrow();

      // Renewed after a fifth of 2 s, it would keep over 11 s.
      eventually("the lease to age by 2 s", () -> secondsLeft(lease) < 10);

      assertThat(server.loss()).isEmpty();
      assertThat(log).containsOnlyOnce("etcd grants a lease of 12 s, and etx.etcd.lease is 2 s");
    }
  }

  @Test
  void callWaitsForAQuarterOfTheGrantedTime() {
    EtcdNode node = etcd.leader();
    try (var store =
        new GrpcStore(
            new EtcdConnectionSettings(
                etcd.uris(), null, () -> EtcdConnectionSettings.Tls.DEFAULT, 1_000))) {
      eventually(
          "a lease",
          () -> {
            var granted = new CompletableFuture<StoreReply<KeyValueStore.GrantedLease>>();
            store.grant(2, granted::complete);
            return granted.join() instanceof StoreReply.Ok;
          });
      node.freeze();
      long startNanos = System.nanoTime();
      var reply = new CompletableFuture<StoreReply<TxnResult>>();
      store.transact(List.of(), List.of(TxnOperation.get("/etx/any")), reply::complete);

      assertThat(reply.join()).isInstanceOf(StoreReply.Failed.class);
      assertThat(Duration.ofNanos(System.nanoTime() - startNanos))
          .isGreaterThan(Duration.ofMillis(2_900));
    } finally {
      node.thaw();
    }
  }

  private long secondsLeft(long lease) {
    return etcd.call("lease/timetolive", Map.of("ID", Long.toString(lease))).path("TTL").asLong();
  }
}
