package dev.etx.appserver.internal.jdbc;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.jdbc.dialect.DriverOptions;
import java.util.Properties;
import org.junit.jupiter.api.Test;

class DriverOptionsTest {
  @Test
  void aCommaInsideAHostsOptionsStartsNoOtherHost() {
    assertThat(DriverOptions.urlPerHost("jdbc:mysql://(host=a,port=1),b:2/shop"))
        .containsExactly("jdbc:mysql://(host=a,port=1)/shop", "jdbc:mysql://b:2/shop");
  }

  @Test
  void reconnectingIsRefusedAsAPropertyToo() {
    var given = new Properties();
    assertThat(DriverOptions.blocker("jdbc:mysql://a/shop", given)).isEmpty();

    given.put("autoReconnect", "true");
    assertThat(DriverOptions.blocker("jdbc:mysql://a/shop", given)).isPresent();
  }
}
