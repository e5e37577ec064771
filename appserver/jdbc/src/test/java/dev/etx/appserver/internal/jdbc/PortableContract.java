package dev.etx.appserver.internal.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.zaxxer.hikari.HikariConfig;
import dev.etx.appserver.internal.jdbc.dialect.SqlDialect;
import dev.etx.appserver.internal.jdbc.dialect.SqlErrors;
import dev.etx.appserver.internal.jdbc.dialect.SqlRunner;
import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.DatabaseFault;
import dev.etx.testbed.internal.process.Await;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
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
        .contains("through standard SQL", "frozen server's locks", "etx.network-timeout");
  }

  @Test
  void severalDatabasesAreRefusedWithTheReason() {
    assertThatThrownBy(() -> life(List.of("east", "west"), pool(), BRIEFLY))
        .hasMessageContainingAll("cannot prepare", "only database");
  }

  /** Hears of each call on a real connection before it is made. */
  private interface CallListener {
    void before(Connection connection, String method) throws SQLException;
  }

  private Life lifeHeardBy(CallListener listener) {
    HikariConfig pool = pool();
    pool.setDataSource(
        new MinimalDataSource() {
          @Override
          public Connection getConnection() throws SQLException {
            Connection real = connect();
            InvocationHandler calls =
                (proxy, method, arguments) -> {
                  listener.before(real, method.getName());
                  try {
                    return method.invoke(real, arguments);
                  } catch (InvocationTargetException e) {
                    throw e.getTargetException();
                  }
                };
            return (Connection)
                Proxy.newProxyInstance(
                    getClass().getClassLoader(), new Class<?>[] {Connection.class}, calls);
          }

          @Override
          public Connection getConnection(String user, String password) throws SQLException {
            return getConnection();
          }
        });
    return life(pool, BRIEFLY);
  }

  @Test
  void receiptNeverCommitsAloneAfterTheTransactionHasSilentlyEnded() throws SQLException {
    Map<Thread, Connection> lastUsed = new ConcurrentHashMap<>();
    Life life = lifeHeardBy((real, method) -> lastUsed.put(Thread.currentThread(), real));
    Attempt attempt = life.attempt();
    JdbcBranch branch = life.deposit(attempt, account);

    lastUsed.get(Thread.currentThread()).rollback();

    assertCannotCommit(life, attempt, branch);
    assertThat(balance(account)).isZero();
  }

  @Test
  void whereNoSavepointCanBeReleasedACaughtErrorStopsTheCommit(CapturedOutput log)
      throws SQLException {
    Life life =
        lifeHeardBy(
            (real, method) -> {
              if (method.equals("releaseSavepoint")) {
                throw new SQLFeatureNotSupportedException();
              }
            });
    life.deposit(life.attempt(), account).commitWithoutReceipt();
    JdbcBranch branch = life.deposit(life.attempt(), account);

    assertThatThrownBy(() -> Blocking.run(branch, "SELECT missing FROM account"))
        .isInstanceOf(SQLException.class);

    assertThat(Blocking.fault(branch::commitWithoutReceipt)).isEqualTo(DatabaseFault.REJECTED);
    assertThat(balance(account)).isOne();
    assertThat(log).contains("cannot release a savepoint");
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
