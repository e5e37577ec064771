package dev.etx.appserver.internal.production;

import static dev.etx.appserver.internal.production.Bank.EAST;
import static dev.etx.appserver.internal.production.Checks.eventually;
import static dev.etx.testbed.internal.database.DatabaseKind.H2;
import static dev.etx.testbed.internal.database.DatabaseKind.MARIADB;
import static dev.etx.testbed.internal.database.DatabaseKind.POSTGRESQL;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.etx.appserver.internal.boot.fixture.Application;
import dev.etx.testbed.internal.database.TestDatabase;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.core.StatementCallback;

/** A place where a handler gets stuck, until the test lets it go on or its session is ended. */
final class Stall implements AutoCloseable {
  /** What the handler is doing. */
  private enum Kind {
    JAVA_CODE,
    SLOW_QUERY,
    LOCK_WAIT
  }

  private final Kind kind;
  private final String name;
  private final TestDatabase database;
  private final Account blocker;
  private final Connection lockHolder;
  private final CompletableFuture<Void> reached = new CompletableFuture<>();
  private final CompletableFuture<Void> released = new CompletableFuture<>();
  private volatile @Nullable Statement running;

  private Stall(Kind kind, Bank bank, String database) throws SQLException {
    this.kind = kind;
    this.name = database;
    this.database = bank.database(database);
    blocker = bank.open();
    lockHolder = this.database.connect();
    lockHolder.setAutoCommit(false);
    try (Statement statement = lockHolder.createStatement()) {
      statement.execute(blocker.depositSql());
    }
  }

  /**
   * One in Java code, and one of each other kind in each of the bank's databases. A lock wait in H2
   * is left out: it goes on until etx.lock-timeout.
   */
  static List<Stall> everywhere(Bank bank) throws SQLException {
    List<Stall> stalls = new ArrayList<>(List.of(inJavaCode(bank)));
    for (String name : bank.names()) {
      stalls.add(new Stall(Kind.SLOW_QUERY, bank, name));
      if (bank.database(name).server().kind() != H2) {
        stalls.add(inLockWait(bank, name));
      }
    }
    return stalls;
  }

  static Stall inJavaCode(Bank bank) throws SQLException {
    return new Stall(Kind.JAVA_CODE, bank, EAST);
  }

  static Stall inLockWait(Bank bank, String database) throws SQLException {
    return new Stall(Kind.LOCK_WAIT, bank, database);
  }

  /** Gives a server no timeout that would end a stall. */
  static Application.Builder patient(Application.Builder server) {
    return server.with("etx.lock-timeout", "2m").with("etx.network-timeout", "3m");
  }

  /** Returns normally, and only after {@link #release}, whatever became of the statement. */
  void enter(Application server) {
    reached.complete(null);
    if (kind != Kind.JAVA_CODE) {
      var jdbc = new JdbcTemplate(server.context().getBean(name, DataSource.class));
      catchThrowable(() -> jdbc.execute((StatementCallback<Boolean>) this::run));
      running = null;
    }
    released.join();
  }

  private boolean run(Statement statement) throws SQLException {
    running = statement;
    return statement.execute(kind == Kind.LOCK_WAIT ? blocker.depositSql() : slowQuery());
  }

  private String slowQuery() {
    String query =
        switch (database.server().kind()) {
          case POSTGRESQL -> "SELECT '%s', pg_sleep(120)";
          case MARIADB -> "SELECT '%s', SLEEP(120)";
          default -> "SELECT '%s', SUM(RAND()) FROM SYSTEM_RANGE(1, 10000000000)";
        };
    return query.formatted(blocker.id());
  }

  void awaitArrival() {
    eventually("the handler arrives", reached::isDone);
  }

  /** Also waits until the database has begun the statement. */
  void awaitStuck() {
    awaitArrival();
    String statements =
        switch (database.server().kind()) {
          case POSTGRESQL -> "SELECT query FROM pg_stat_activity WHERE state = 'active'";
          case MARIADB -> "SELECT info FROM information_schema.processlist";
          default -> "SELECT executing_statement FROM information_schema.sessions";
        };
    eventually(
        "the statement runs",
        () ->
            kind == Kind.JAVA_CODE || database.query(statements).toString().contains(blocker.id()));
  }

  void release() throws SQLException {
    released.complete(null);
    lockHolder.close();
  }

  @Override
  public void close() throws SQLException {
    release();
    Statement statement = running;
    if (statement != null) {
      // Only a failed test leaves it running.
      catchThrowable(statement::cancel);
    }
  }

  @Override
  public String toString() {
    return kind == Kind.JAVA_CODE ? kind.toString() : kind + " on " + database.server().kind();
  }
}
