package dev.etx.test;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.etx.ETransactions;
import dev.etx.testbed.internal.database.DatabaseKind;
import dev.etx.testbed.internal.database.TestDatabase;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.jdbc.autoconfigure.JdbcConnectionDetails;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.boot.test.context.TestConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.test.annotation.DirtiesContext;

/** A service connection gives a test such a bean, and Testcontainers such a database. */
@SpringBootTest
@DirtiesContext
class DurabilityUnderTestTest {
  private static final TestDatabase DATABASE =
      DatabaseKind.POSTGRESQL.start(Map.of("fsync", "off"), "library").database("library");

  @TestConfiguration(proxyBeanMethods = false)
  static class Connection {
    @Bean
    JdbcConnectionDetails details() {
      return new JdbcConnectionDetails() {
        @Override
        public String getUsername() {
          return DATABASE.user();
        }

        @Override
        public String getPassword() {
          return DATABASE.password();
        }

        @Override
        public String getJdbcUrl() {
          return DATABASE.url();
        }
      };
    }
  }

  @Test
  void aTestMayUseADatabaseThatProductionMayNot(@Autowired ETransactions once) {
    assertThat(once.execute("k", int.class, () -> 7)).isEqualTo(7);
    assertThat(DATABASE.query("SELECT request_key FROM etx_receipt")).containsExactly("k");

    assertThatThrownBy(
            () ->
                new SpringApplicationBuilder(Library.class, Connection.class)
                    .web(WebApplicationType.NONE)
                    .run())
        .hasStackTraceContaining("fsync is off");
  }
}
