package dev.etx.appserver.internal.production;

import static dev.etx.appserver.internal.boot.fixture.Servers.EAST;
import static dev.etx.appserver.internal.boot.fixture.Servers.WEST;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.etx.FailureClassifier;
import dev.etx.TryAgainException;
import dev.etx.appserver.internal.boot.fixture.Application;
import dev.etx.appserver.internal.boot.fixture.Servers;
import dev.etx.appserver.internal.http.fixture.Reply;
import dev.etx.appserver.internal.model.FailureKind;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.UnknownHostException;
import java.sql.SQLException;
import java.util.Collections;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.core.task.TaskRejectedException;
import org.springframework.dao.ConcurrencyFailureException;
import org.springframework.dao.OptimisticLockingFailureException;
import org.springframework.http.HttpStatus;
import org.springframework.http.client.JdkClientHttpRequestFactory;
import org.springframework.transaction.TransactionTimedOutException;
import org.springframework.transaction.annotation.Propagation;
import org.springframework.web.client.HttpClientErrorException;
import org.springframework.web.client.HttpServerErrorException;
import org.springframework.web.client.RestClient;
import org.springframework.web.client.RestClientException;
import org.springframework.web.server.ResponseStatusException;

/** What is stored, how often a handler runs, and what everyone is told. */
@ExtendWith(OutputCaptureExtension.class)
class FailureCausesTest {
  private static final Aborts ABORTS = new Aborts();
  private static final int MAX_RUNS = 5;

  @AutoClose
  private static final Application APP =
      WebApplication.start(
              Application.on(EAST, WEST)
                  .with("etx.max-runs", MAX_RUNS)
                  .withBean(ABORTS)
                  .withBean((FailureClassifier) FailureCausesTest::classify))
          .awaitReady();

  private final String key = UUID.randomUUID().toString();
  private final AtomicInteger runs = new AtomicInteger();

  private static FailureClassifier.Action classify(Throwable failure) {
    String message = String.valueOf(failure.getMessage());
    return Stream.of(FailureClassifier.Action.values())
        .filter(action -> message.contains("please " + action))
        .findFirst()
        .orElseGet(
            () ->
                message.equals("breaks the classifier") ? null : FailureClassifier.Action.DEFAULT);
  }

  @BeforeAll
  static void createTables() {
    EAST.execute(
        "CREATE TABLE versioned (id INT PRIMARY KEY, version INT, touched TEXT)",
        "INSERT INTO versioned VALUES (1, 1, '')",
        "CREATE TABLE announced (id TEXT)",
        "CREATE FUNCTION announce() RETURNS TRIGGER AS $$ BEGIN NOTIFY news; RETURN NEW; END $$ LANGUAGE plpgsql",
        "CREATE TRIGGER announce AFTER INSERT ON announced FOR EACH ROW EXECUTE FUNCTION announce()",
        "CREATE TABLE vetoed (reason TEXT)",
        "CREATE FUNCTION veto() RETURNS TRIGGER AS $$ BEGIN IF NEW.reason = '40001' THEN RAISE SQLSTATE '40001'; ELSIF NEW.reason <> 'none' THEN RAISE '%', NEW.reason; END IF; RETURN NEW; END $$ LANGUAGE plpgsql",
        "CREATE CONSTRAINT TRIGGER veto AFTER INSERT ON vetoed INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION veto()");
    WEST.execute(
        "CREATE TABLE latch (id INT PRIMARY KEY)",
        "INSERT INTO latch VALUES (1)",
        "CREATE SEQUENCE numbers");
  }

  @BeforeEach
  void forgetAborts() {
    ABORTS.take();
  }

  private Sender.Sent send(Sender sender, Runnable work) {
    return sender.send(
        APP,
        key,
        () -> {
          runs.incrementAndGet();
          work.run();
        });
  }

  private static void east(String sql, Object... parameters) {
    APP.jdbc(EAST).sql(sql).params(parameters).update();
  }

  private static Runnable throwing(Throwable cause) {
    return () -> {
      throw new IllegalStateException("wrapped", cause);
    };
  }

  @ParameterizedTest
  @EnumSource
  void aCallThatTimesOutOnceIsNotStored(Sender sender) throws IOException {
    try (var silent = new ServerSocket(0, 5, InetAddress.getLoopbackAddress())) {
      var http = new JdkClientHttpRequestFactory();
      http.setReadTimeout(50);
      RestClient other =
          RestClient.builder()
              .requestFactory(http)
              .baseUrl("http://127.0.0.1:" + silent.getLocalPort())
              .build();

      Sender.Sent sent = send(sender, () -> other.get().retrieve().toBodilessEntity());

      assertThat(sent.outcome()).isEqualTo(Sender.LATER);
      assertThat(sent.text()).contains(FailureKind.TIMEOUT.description());
      assertThat(runs).hasValue(1);
      assertThat(send(sender, () -> {}).outcome()).isEqualTo(Client.COMMITTED);
    }
  }

  static Stream<Arguments> exceptions() {
    return Stream.of(
        Arguments.of(new ConnectException(), FailureKind.SERVICE_UNAVAILABLE, 1),
        Arguments.of(
            new RestClientException("", new IOException("closed")),
            FailureKind.SERVICE_UNAVAILABLE,
            1),
        Arguments.of(new UnknownHostException(), FailureKind.SERVICE_UNAVAILABLE, 1),
        Arguments.of(
            new HttpServerErrorException(HttpStatus.SERVICE_UNAVAILABLE),
            FailureKind.SERVICE_UNAVAILABLE,
            1),
        Arguments.of(
            new HttpClientErrorException(HttpStatus.TOO_MANY_REQUESTS),
            FailureKind.SERVICE_UNAVAILABLE,
            1),
        Arguments.of(new ExecutionException(new TimeoutException()), FailureKind.TIMEOUT, 1),
        Arguments.of(new TaskRejectedException(""), FailureKind.OVERLOADED, 1),
        Arguments.of(new OutOfMemoryError(), FailureKind.OUT_OF_MEMORY, 1),
        Arguments.of(new InterruptedException(), FailureKind.INTERRUPTED, 1),
        Arguments.of(new TryAgainException(""), FailureKind.TRY_LATER, 1),
        Arguments.of(new TransactionTimedOutException(""), FailureKind.STATEMENT_TIMEOUT, 2),
        Arguments.of(
            new ConcurrencyFailureException("", new SQLException("", "23505")),
            FailureKind.TRANSIENT_EXCEPTION,
            MAX_RUNS),
        Arguments.of(new Exception("please TRY_LATER"), FailureKind.TRY_LATER, 1),
        Arguments.of(new Exception("breaks the classifier"), FailureKind.TRY_LATER, 1),
        Arguments.of(new Exception("please RUN_AGAIN"), FailureKind.TRANSIENT_EXCEPTION, MAX_RUNS),
        Arguments.of(new ConnectException("please STORE"), null, 1),
        Arguments.of(new HttpClientErrorException(HttpStatus.NOT_FOUND), null, 1),
        Arguments.of(new FileNotFoundException(), null, 1));
  }

  @ParameterizedTest
  @MethodSource("exceptions")
  void theWholeChainOfCausesCounts(Throwable cause, FailureKind kind, int expectedRuns) {
    for (Sender sender : Sender.values()) {
      runs.set(0);
      Sender.Sent sent = send(sender, throwing(cause));

      assertThat(sent.outcome()).isEqualTo(kind == null ? Sender.FAILED : Sender.LATER);
      assertThat(runs).hasValue(expectedRuns);
      assertThat(ABORTS.takeKinds())
          .isEqualTo(Collections.nCopies(kind == null ? 0 : expectedRuns, kind));
    }
  }

  @Test
  void aKeyThatIsWronglyCalledNewGetsItsAnswerThoughTheHandlerDefers() {
    Runnable defer =
        () -> {
          throw new ResponseStatusException(HttpStatus.TOO_MANY_REQUESTS);
        };
    try (Application other =
        WebApplication.start(
                Application.on(EAST, WEST)
                    .with(
                        "etx.cluster",
                        APP.context().getEnvironment().getRequiredProperty("etx.cluster")))
            .awaitReady()) {
      Sender.HTTP.send(other, key, () -> {});
    }

    Reply reply =
        new Client(APP)
            .call(key)
            .header(WebApplication.WORK, APP.bean(WebApplication.class).offer(defer))
            .header("Etx-First-Send", "true")
            .send();

    assertThat(reply.header("Etx-Outcome")).isEqualTo(Client.COMMITTED);
  }

  @Test
  void anExceptionHandlersServerErrorHidesNoCause() {
    Runnable work =
        () -> {
          throw new ResponseStatusException(HttpStatus.BAD_GATEWAY, "", new ConnectException());
        };

    assertThat(send(Sender.HTTP, work).outcome()).isEqualTo(Sender.LATER);
  }

  @Test
  void aStatementThatAlwaysTimesOutRunsTwiceAndIsNamedWithoutItsData(CapturedOutput log) {
    Sender.Sent sent =
        send(
            Sender.HTTP,
            () -> {
              east("SET statement_timeout = 50");
              APP.jdbc(EAST).sql("SELECT pg_sleep(60), 'a secret'").query().listOfRows();
            });

    assertThat(runs).hasValue(2);
    assertThat(sent.text()).contains("\"cause\":\"statement_timeout\"", "(database east)");
    assertThat(log.getAll())
        .containsOnlyOnce(
            "WebApplication#work: statement_timeout in database east, SQL state 57014")
        .doesNotContain("a secret");
  }

  @ParameterizedTest
  @EnumSource
  void aStaleVersionEndsInTheApplicationsOwnAnswer(Sender sender) {
    assertThat(send(sender, () -> update(0)).outcome()).isEqualTo(Sender.FAILED);
    assertThat(runs).hasValue(3);
  }

  @ParameterizedTest
  @EnumSource
  void aRaceThatIsAlwaysLostIsNeverStored(Sender sender) {
    Runnable work =
        () -> {
          int version =
              APP.jdbc(EAST).sql("SELECT version FROM versioned").query(Integer.class).single();
          EAST.execute("UPDATE versioned SET version = version + 1");
          update(version);
        };

    assertThat(send(sender, work).outcome()).isEqualTo(Sender.LATER);
    assertThat(ABORTS.takeKinds()).hasSize(MAX_RUNS).containsOnly(FailureKind.STALE_VERSION);
  }

  private static void update(int version) {
    if (APP.jdbc(EAST)
            .sql("UPDATE versioned SET touched = ? WHERE id = 1 AND version = ?")
            .params(UUID.randomUUID().toString(), version)
            .update()
        == 0) {
      throw new OptimisticLockingFailureException("Row 1 was changed");
    }
  }

  @Test
  void theApplicationCanHaveADeadlockStored() {
    Runnable work = () -> east("DO $$ BEGIN RAISE 'please STORE' USING ERRCODE = '40P01'; END $$");

    assertThat(send(Sender.HTTP, work).outcome()).isEqualTo(Sender.FAILED);
    assertThat(runs).hasValue(1);
  }

  @ParameterizedTest
  @CsvSource({"please TRY_LATER, later", "never, failed"})
  void anErrorAtTheCommitIsClassifiedToo(String reason, String outcome) {

    assertThat(send(Sender.HTTP, () -> east("INSERT INTO vetoed VALUES (?)", reason)).outcome())
        .isEqualTo(outcome);
  }

  @Test
  void aPassingFailureToPrepareAnIndependentTransactionIsNotStored() {
    Runnable work =
        () ->
            APP.in(
                Propagation.REQUIRES_NEW,
                () -> {
                  APP.mark(WEST, key);
                  east("INSERT INTO vetoed VALUES (?)", runs.get() == 1 ? "40001" : "none");
                });

    assertThat(send(Sender.HTTP, work).outcome()).isEqualTo(Client.COMMITTED);
    assertThat(ABORTS.takeKinds()).containsExactly(FailureKind.SERIALIZATION_FAILURE);
  }

  @ParameterizedTest
  @ValueSource(strings = {"SELECT id FROM latch", "SELECT LPAD(id, 2) FROM latch"})
  void aDatabaseThatWasOnlyReadTakesNoReceiptAndNoPrepare(String query) {
    List<String> before = receiptsInWest();
    Runnable work =
        () -> {
          APP.in(
              Propagation.REQUIRED,
              () -> {
                APP.jdbc(WEST).sql(query).query().listOfRows();
                east("INSERT INTO announced VALUES (?)", key);
              });
        };

    // More often than there are connections, each of which must come back.
    for (int i = 0; i < 8; i++) {
      assertThat(Sender.HTTP.send(APP, key + i, work).outcome()).isEqualTo(Client.COMMITTED);
      work.run();
    }
    assertThat(receiptsInWest()).isSubsetOf(before);
    assertThat(EAST.query("SELECT id FROM announced WHERE id = '" + key + "'")).hasSize(16);
  }

  @ParameterizedTest
  @ValueSource(strings = {"SELECT id FROM latch FOR UPDATE", "SELECT NEXT VALUE FOR numbers"})
  void aLockOrANumberThatWasTakenIsPreparedWithTheRest(String query) {
    List<String> before = receiptsInWest();

    send(
        Sender.HTTP,
        () -> APP.in(Propagation.REQUIRED, () -> APP.jdbc(WEST).sql(query).query().listOfRows()));

    assertThat(receiptsInWest()).filteredOn(receipt -> !before.contains(receipt)).hasSize(1);
  }

  @Test
  void aNotificationThatCannotBePreparedIsNamed(CapturedOutput log) {
    Runnable work =
        () -> {
          east("INSERT INTO announced VALUES (?)", key);
          APP.mark(WEST, key);
        };

    assertThat(send(Sender.HTTP, work).outcome()).isEqualTo(Sender.FAILED);
    assertThat(log.getAll())
        .contains("Database east refused to commit the work")
        .containsPattern("rejected in database east.*NOTIFY");
    assertThatThrownBy(() -> APP.in(Propagation.REQUIRED, work)).hasStackTraceContaining("NOTIFY");
    assertThat(Servers.marks(WEST, key)).isZero();
  }

  private static List<String> receiptsInWest() {
    return WEST.query("SELECT * FROM etx_receipt");
  }
}
