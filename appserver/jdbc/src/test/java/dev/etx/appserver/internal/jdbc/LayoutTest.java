package dev.etx.appserver.internal.jdbc;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.zaxxer.hikari.HikariConfig;
import dev.etx.appserver.internal.jdbc.dialect.DurabilityMode;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

class LayoutTest {
  @Test
  void mistakesNameTheirProperty() {
    assertThatThrownBy(() -> new ClusterLayout("", List.of("a"), "a", 1, false))
        .hasMessageStartingWith("etx.cluster");
    assertThatThrownBy(() -> new ClusterLayout("c", List.of("a,b"), "a,b", 1, false))
        .hasMessageStartingWith("etx.databases.a,b");
    assertThatThrownBy(() -> new ClusterLayout("c", List.of("a", "a"), "a", 1, true))
        .hasMessageContaining("twice");
    assertThatThrownBy(() -> new ClusterLayout("c", List.of("a"), "b", 1, false))
        .hasMessageStartingWith("etx.home");
  }

  @Test
  void lockTimeoutMustEndBeforeTheNetworkTimeout() {
    Duration both = Duration.ofSeconds(5);

    assertThatThrownBy(
            () ->
                new DatabaseSettings(
                    "a", "p", new HikariConfig(), both, both, true, DurabilityMode.CHECKED, 0))
        .hasMessageContainingAll("etx.lock-timeout", "etx.network-timeout");
  }
}
