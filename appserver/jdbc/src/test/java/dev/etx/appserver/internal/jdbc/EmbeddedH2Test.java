package dev.etx.appserver.internal.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.zaxxer.hikari.HikariConfig;
import dev.etx.appserver.internal.jdbc.dialect.SqlDialect;
import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.DatabaseFault;
import dev.etx.appserver.internal.model.Receipt;
import dev.etx.appserver.internal.model.Verdict;
import dev.etx.appserver.internal.register.Incarnation;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** H2 inside the application's process, as in its tests. */
class EmbeddedH2Test {
  private static final ClusterLayout ALONE =
      new ClusterLayout("shop", List.of("east"), "east", 1, true);

  private static Life life(ClusterLayout layout, String url) {
    HikariConfig pool = new HikariConfig();
    pool.setJdbcUrl(url);
    pool.setMinimumIdle(0);
    Incarnation incarnation = new Incarnation(ThreadLocalRandom.current().nextLong());
    return new Life(layout, DatabaseSettings.of("east", "spring.datasource", pool), incarnation);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        ";MODE=PostgreSQL;DATABASE_TO_LOWER=TRUE",
        ";MODE=MySQL;DATABASE_TO_UPPER=FALSE"
      })
  void inMemoryDatabaseServesAClusterOfOne(String options) throws SQLException {
    String url = "jdbc:h2:mem:" + UUID.randomUUID() + options;
    try (Life owner = life(ALONE, url);
        Life successor = life(ALONE, url)) {
      assertThat(owner.database.check()).isTrue();
      Attempt attempt = owner.attempt();
      owner.database.openBranch(attempt).prepare(Life.atHome(attempt));
      assertThat(successor.receipt(attempt)).isEmpty();

      successor.fence(owner.incarnation);
      successor.finish(attempt, Verdict.COMMIT);

      assertThat(successor.receipt(attempt)).contains(Life.atHome(attempt));
      assertThat(owner.fault()).contains(DatabaseFault.DOWN);
    }
  }

  @Test
  void branchOfAClosedConnectionRollsBackAndLeavesTheDatabaseWritable() throws SQLException {
    String url = "jdbc:h2:mem:" + UUID.randomUUID();
    try (Life owner = life(ALONE, url);
        Life successor = life(ALONE, url)) {
      Attempt attempt = owner.attempt();
      owner.database.openBranch(attempt).prepare(Life.atHome(attempt));

      successor.evict(owner);
      try (Connection person = DriverManager.getConnection(url)) {
        SqlDialect dialect = SqlDialect.of(person, "shop");
        dialect.finish(dialect.prepared().get(0), false);
      }

      Receipt next = Life.atHome(successor.attemptAt(attempt.request()));
      successor.store(next);
      assertThat(successor.receipt(attempt)).contains(next);
    }
  }

  @Test
  void fileKeepsCommitsAndBranchesThroughACrash(@TempDir Path directory) throws Exception {
    Attempt inDoubt;
    Receipt stored;
    try (Life life = life(ALONE, "jdbc:h2:" + directory.resolve("live") + ";WRITE_DELAY=60000")) {
      inDoubt = life.attempt();
      stored = Life.atHome(life.attempt());
      life.database.openBranch(inDoubt).prepare(Life.atHome(inDoubt));
      life.store(stored);
      // The file as a crash would leave it now.
      Files.copy(directory.resolve("live.mv.db"), directory.resolve("crashed.mv.db"));
    }

    try (Life life = life(ALONE, "jdbc:h2:" + directory.resolve("crashed"))) {
      assertThat(life.receipt(stored.attempt())).contains(stored);
      assertThat(life.prepared()).containsExactly(inDoubt);
    }
  }

  @Test
  void severalMembersCannotShareIt() {
    try (Life life = life(Scene.layoutOf("shop"), "jdbc:h2:mem:" + UUID.randomUUID())) {
      assertThatThrownBy(life.database::check).hasMessageContaining("etx.members");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "jdbc:h2:mem:",
        "jdbc:h2:mem:a;AUTO_RECONNECT=TRUE;PASSWORD=hunter2",
        "jdbc:mariadb://127.0.0.1/db?pool=true&password=hunter2",
        "jdbc:nonsense:hunter2",
        " "
      })
  void urlThatCannotWorkIsRefusedWithoutBeingShown(String url) {
    assertThatThrownBy(() -> life(ALONE, url))
        .isInstanceOf(DatabaseSetupException.class)
        .hasMessageContaining("spring.datasource.url")
        .hasMessageNotContaining("hunter2");
  }
}
