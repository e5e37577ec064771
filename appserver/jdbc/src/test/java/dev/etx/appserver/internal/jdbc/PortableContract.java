package dev.etx.appserver.internal.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.zaxxer.hikari.HikariConfig;
import dev.etx.appserver.internal.jdbc.dialect.SqlDialect;
import dev.etx.appserver.internal.jdbc.dialect.SqlErrors;
import dev.etx.appserver.internal.jdbc.dialect.SqlRunner;
import dev.etx.appserver.internal.model.Attempt;
import dev.etx.testbed.internal.process.Await;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

/** A database that Etx knows only through standard SQL and its driver's metadata. */
@ExtendWith(OutputCaptureExtension.class)
abstract class PortableContract extends OneDatabaseContract {
  private final String name = UUID.randomUUID().toString();

  abstract String url(String database);

  @Override
  HikariConfig pool() {
    var pool = new HikariConfig();
    pool.setJdbcUrl(url(name));
    pool.setUsername("sa");
    pool.setPassword("");
    pool.setMinimumIdle(0);
    pool.setConnectionTimeout(Await.PATIENCE.toMillis());
    return pool;
  }

  @BeforeAll
  void createAccounts() throws SQLException {
    execute(ACCOUNTS);
  }

  @Test
  void startUpSaysWhatEtxCannotDoThere(CapturedOutput log) {
    life();

    assertThat(log)
        .contains("through standard SQL", "frozen server's locks", "etx.network-timeout")
        .doesNotContain("cannot release a savepoint");
  }

  @Test
  void severalDatabasesAreRefusedWithTheReason() {
    assertThatThrownBy(() -> life(List.of("east", "west"), pool(), BRIEFLY))
        .hasMessageContainingAll("cannot prepare", "only database");
  }

  @Test
  void receiptNeverCommitsAloneAfterTheTransactionHasSilentlyEnded() throws SQLException {
    List<Connection> opened = new CopyOnWriteArrayList<>();
    HikariConfig pool = pool();
    pool.setDataSource(
        new MinimalDataSource() {
          @Override
          public Connection getConnection() throws SQLException {
            Connection connection = connect();
            opened.add(connection);
            return connection;
          }

          @Override
          public Connection getConnection(String user, String password) throws SQLException {
            return getConnection();
          }
        });
    Life life = life(pool, BRIEFLY);
    Attempt attempt = life.attempt();
    JdbcBranch branch = life.deposit(attempt, account);

    // As the database would after an error, unseen by the branch.
    for (Connection connection : opened) {
      if (!connection.isClosed() && !connection.getAutoCommit()) {
        connection.rollback();
      }
    }

    assertCannotCommit(life, attempt, branch);
    assertThat(balance(account)).isZero();
  }

  @Test
  void scriptThatHasRunInPartRunsToItsEnd() throws SQLException {
    Life before = life();
    Attempt attempt = before.attempt();
    before.store(Life.atHome(attempt));
    before.close();
    execute("DROP TABLE etx_format");

    assertThat(life().receipt(attempt)).isPresent();
  }

  @Test
  void anotherScriptGetsItsTypesAndItsMissingTableIsKnown() throws SQLException {
    try (Connection connection = connect()) {
      SqlDialect dialect = SqlDialect.of(connection, cluster);
      SqlRunner sql = dialect.sql();
      String insert =
          "INSERT INTO %s (cluster, n, seen, body) VALUES (?, ?, %s, ?)"
              .formatted(dialect.table("etx_more"), dialect.now());
      Object[] row = {"a", Long.MAX_VALUE, new byte[] {1}};
      assertThat(
              SqlErrors.isMissingTable(
                  catchThrowableOfType(SQLException.class, () -> sql.update(insert, row))))
          .isTrue();

      for (int i = 0; i < 2; i++) {
        dialect.define(
            "CREATE TABLE etx_more (cluster ${text}, n ${bigint}, seen ${timestamp}, body ${blob})");
      }

      assertThat(sql.update(insert, row)).isOne();
      assertThat(dialect.marksSessions()).isFalse();
    }
  }

  @Test
  void handlersSchemaIsPutBack() throws SQLException {
    execute("CREATE SCHEMA tenant");
    HikariConfig pool = pool();
    pool.setMaximumPoolSize(1);
    Life life = life(pool, BRIEFLY);
    Attempt attempt = life.attempt();
    JdbcBranch branch = life.database.openBranch(attempt);
    Blocking.run(branch, "SET SCHEMA tenant");
    branch.commitOnePhase(Life.atHome(attempt));

    life.deposit(life.attempt(), account).commitWithoutReceipt();

    assertThat(balance(account)).isOne();
  }
}
