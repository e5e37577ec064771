package dev.etx.testbed.internal.etcd;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.URI;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("full")
class EtcdClusterTest {
  @Test
  void keysOutliveTheLeader() {
    try (EtcdCluster etcd = EtcdCluster.builder().start()) {
      put(etcd, "a/1", 0);
      put(etcd, "a0", 0);
      EtcdNode first = etcd.leader();

      first.kill();

      assertThat(etcd.leader()).isNotSameAs(first);
      assertThat(etcd.keys("a/")).containsExactly("a/1");
      assertThat(etcd.count("")).isEqualTo(2);
      etcd.leader().freeze();
      assertThatThrownBy(() -> etcd.count("")).hasMessageContaining("dead or frozen");
    }
  }

  @Test
  void guardedNodeServesOnlyTheTestbed() {
    try (EtcdCluster etcd = EtcdCluster.builder().nodes(1).tls().start()) {
      etcd.requireLogin("a/");
      URI node = etcd.uris().get(0);
      Map<String, Object> range = EtcdJsonClient.range("a/");
      assertThatThrownBy(() -> new EtcdJsonClient(null).call(node, "kv/range", range))
          .hasMessageContaining("did not answer");
      assertThatThrownBy(() -> new EtcdJsonClient(etcd.certificate()).call(node, "kv/range", range))
          .hasMessageContaining("refused");

      put(etcd, "a/1", etcd.call("lease/grant", Map.of("TTL", 600)).path("ID").asLong());
      range.put("revision", etcd.revision());
      etcd.leases().forEach(etcd::revoke);
      etcd.compact();

      assertThat(etcd.count("")).isZero();
      assertThatThrownBy(() -> etcd.call("kv/range", range)).hasMessageContaining("compacted");
    }
  }

  private static void put(EtcdCluster etcd, String key, long lease) {
    etcd.call("kv/put", Map.of("key", key.getBytes(UTF_8), "lease", Long.toString(lease)));
  }
}
