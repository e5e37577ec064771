package dev.etx.appserver.internal.production;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.boot.fixture.Application;
import dev.etx.appserver.internal.model.FailureKind;
import dev.etx.testbed.internal.database.DatabaseKind;
import dev.etx.testbed.internal.database.TestDatabase;
import dev.etx.testbed.internal.process.Await;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Queue;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;
import org.springframework.jdbc.support.JdbcUtils;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.annotation.Propagation;

/** Each listed error, from the database that raises it, in a request's first run. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class PassingErrorContract {
  private final Aborts aborts = new Aborts();
  TestDatabase database;
  JdbcTemplate jdbc;
  private Application server;
  private final Queue<CompletableFuture<?>> closing = new ConcurrentLinkedQueue<>();

  /** With no kind, it is an error that lasts. */
  record Provocation(String name, FailureKind kind, Runnable deed) {
    @Override
    public String toString() {
      return name;
    }
  }

  abstract DatabaseKind kind();

  abstract Stream<Provocation> ofThisDatabase();

  /** Makes another session the survivor of a deadlock. */
  abstract String toSurviveDeadlock();

  /** Has a row once a session waits for a lock. */
  abstract String waiters();

  @BeforeAll
  void start() {
    database = SharedDatabases.of(kind());
    database.execute(
        "CREATE TABLE contested (id INT PRIMARY KEY, n INT)",
        "INSERT INTO contested VALUES (1, 0), (2, 0)",
        "CREATE TABLE effect (id VARCHAR(64))");
    server = WebApplication.start(Application.on(database).withBean(aborts)).awaitReady();
    jdbc = server.bean(JdbcTemplate.class);
  }

  @AfterEach
  void awaitRivals() {
    closing.forEach(CompletableFuture::join);
  }

  @AfterAll
  void stop() {
    server.close();
  }

  Stream<Arguments> provocations() {
    Stream<Provocation> common =
        Stream.of(
            new Provocation("a deadlock", FailureKind.DEADLOCK, this::deadlock),
            new Provocation(
                "a busy row",
                FailureKind.LOCK_TIMEOUT,
                () ->
                    against(
                        rival -> {
                          rival.execute(change(1));
                          jdbc.queryForList(
                              "SELECT n FROM contested WHERE id = 1 FOR UPDATE NOWAIT");
                        })),
            sql("a duplicate key", null, "INSERT INTO contested VALUES (1, 0)"),
            sql("a missing table", null, "SELECT * FROM nowhere"));
    return Stream.concat(common, ofThisDatabase())
        .flatMap(each -> Stream.of(Sender.values()).map(sender -> Arguments.of(each, sender)));
  }

  @ParameterizedTest
  @MethodSource("provocations")
  void onlyAnErrorThatLastsIsStored(Provocation provocation, Sender sender) {
    String key = UUID.randomUUID().toString();
    var runs = new AtomicInteger();
    Runnable work =
        () -> {
          if (runs.incrementAndGet() == 1) {
            provocation.deed().run();
          }
          jdbc.update("INSERT INTO effect VALUES (?)", key);
        };
    aborts.take();

    String outcome = sender.send(server, key, work).outcome();

    boolean lasts = provocation.kind() == null;
    assertThat(outcome).isEqualTo(lasts ? Sender.FAILED : Client.COMMITTED);
    assertThat(sender.send(server, key, work).outcome()).isEqualTo(outcome);
    assertThat(runs).hasValue(lasts ? 1 : 2);
    assertThat(database.query("SELECT id FROM effect WHERE id = '" + key + "'"))
        .hasSize(lasts ? 0 : 1);
    assertThat(aborts.take())
        .hasSize(lasts ? 0 : 1)
        .allSatisfy(
            cause -> {
              assertThat(cause.kind()).isEqualTo(provocation.kind());
              assertThat(cause.evidence()).startsWith("SQL state ");
            });
  }

  Provocation sql(String name, FailureKind kind, String... statements) {
    return new Provocation(name, kind, () -> Stream.of(statements).forEach(jdbc::execute));
  }

  /** Reads a row at REPEATABLE READ, and changes it after another session has. */
  void writeConflict(String... first) {
    var service = server.template(Propagation.REQUIRED);
    service.setIsolationLevel(TransactionDefinition.ISOLATION_REPEATABLE_READ);
    service.executeWithoutResult(
        status -> {
          Stream.of(first).forEach(jdbc::execute);
          jdbc.queryForList("SELECT n FROM contested");
          database.execute(change(1));
          jdbc.update(change(1));
        });
  }

  private void deadlock() {
    against(
        rival -> {
          rival.execute(toSurviveDeadlock());
          rival.execute(change(2));
          jdbc.update(change(1));
          Client.inBackground(() -> rival.update(change(1)));
          against(admin -> Await.until("the rival waits", () -> isWaiting(admin)));
          jdbc.update(change(2));
        });
  }

  private boolean isWaiting(JdbcTemplate admin) {
    boolean waits = !admin.queryForList(waiters()).isEmpty();
    admin.execute("ROLLBACK");
    return waits;
  }

  /** Another session, whose work is never committed. */
  void against(Consumer<JdbcTemplate> deed) {
    try {
      Connection rival = database.connectAsAdmin();
      try {
        rival.setAutoCommit(false);
        deed.accept(new JdbcTemplate(new SingleConnectionDataSource(rival, true)));
      } finally {
        // It may be waiting for the attempt's locks.
        closing.add(Client.inBackground(() -> close(rival)));
      }
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
  }

  private static boolean close(Connection rival) {
    JdbcUtils.closeConnection(rival);
    return true;
  }

  static String change(int id) {
    return "UPDATE contested SET n = n + 1 WHERE id = " + id;
  }
}
