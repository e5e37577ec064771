package dev.etx.testbed.internal.database;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.etx.testbed.internal.process.Await;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@Tag("full")
@Timeout(300)
class ReplicatedPairTest {
  private static final String ROWS = "SELECT id FROM t ORDER BY id";

  @ParameterizedTest
  @EnumSource(names = {"POSTGRESQL", "MARIADB"})
  void acknowledgedCommitsSurviveOneFailOverAfterAnother(DatabaseKind kind) throws SQLException {
    try (var pair = kind.setup().startWithStandby(ReplicationMode.SYNCHRONOUS, "east")) {
      TestDatabase east = pair.database("east");
      east.execute("CREATE TABLE t (id INT PRIMARY KEY)");
      pair.awaitReplay();
      pair.pauseReplay();
      east.execute("INSERT INTO t VALUES (1)");
      assertThat(pair.standby().database("east").query(ROWS)).isEmpty();

      try (Connection kept = connectByUrl(east)) {
        pair.demote();
        pair.promote();
        east.execute("INSERT INTO t VALUES (2)");
        assertThat(PlainSql.column(kept, ROWS, 1)).containsExactly("1");
        assertThatThrownBy(() -> PlainSql.execute(kept, List.of("INSERT INTO t VALUES (9)")))
            .hasMessageContaining("read-only");
      }

      pair.addStandby();
      pair.stopStandby();
      var waiting = CompletableFuture.runAsync(() -> east.execute("INSERT INTO t VALUES (3)"));
      Await.until("the commit to wait", () -> pair.waitingSessions() == 1);
      pair.startStandby();
      waiting.join();

      pair.replicationLink().cut();
      var lost = CompletableFuture.runAsync(() -> east.execute("INSERT INTO t VALUES (4)"));
      Await.until("the commit to wait", () -> pair.waitingSessions() == 1);
      assertThat(pair.endWaitingSessions()).isOne();
      assertThat(east.query(ROWS)).containsExactly("1", "2", "3", "4");
      pair.primary().kill();
      pair.promote();
      assertThatThrownBy(lost::join).hasMessageContaining("a statement failed");
      try (Connection moved = connectByUrl(east)) {
        assertThat(PlainSql.column(moved, ROWS, 1)).containsExactly("1", "2", "3");
      }
    }
  }

  @Test
  void asynchronousStandbyLacksWhatWasCommittedWhileItWasStopped() throws SQLException {
    DatabaseSetup setup = DatabaseKind.POSTGRESQL.setup().newerVersion();
    try (var pair = setup.startWithStandby(ReplicationMode.ASYNCHRONOUS, "east")) {
      TestDatabase east = pair.database("east");
      east.execute("CREATE TABLE t (id INT PRIMARY KEY)", "INSERT INTO t VALUES (1)");
      pair.awaitReplay();
      String url = pair.urlOfBoth("east") + "?targetServerType=secondary";
      try (Connection reader = DriverManager.getConnection(url, east.user(), east.password())) {
        assertThat(PlainSql.column(reader, "SELECT pg_is_in_recovery()", 1)).containsExactly("t");
      }
      pair.stopStandby();
      east.execute("INSERT INTO t VALUES (2)");
      pair.promote();
      assertThat(east.query(ROWS)).containsExactly("1");
    }
  }

  private static Connection connectByUrl(TestDatabase database) throws SQLException {
    return DriverManager.getConnection(database.url(), database.user(), database.password());
  }
}
