package dev.etx.appserver.internal.jdbc;

import static dev.etx.appserver.internal.jdbc.Blocking.fault;
import static dev.etx.appserver.internal.jdbc.Blocking.inParallel;
import static dev.etx.appserver.internal.jdbc.Blocking.ok;
import static dev.etx.appserver.internal.jdbc.Blocking.run;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.zaxxer.hikari.HikariConfig;
import dev.etx.appserver.internal.jdbc.dialect.SqlRunner;
import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.DatabaseFault;
import dev.etx.appserver.internal.model.FinalAnswer;
import dev.etx.appserver.internal.model.Receipt;
import dev.etx.appserver.internal.port.DatabaseReply.Done;
import dev.etx.appserver.internal.port.ReceiptArchive;
import dev.etx.appserver.internal.register.Bytes;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.testbed.internal.process.Await;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.Timeout;

/** What Etx relies on in a database that is an application's only one, and prepares nothing. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Timeout(value = 1, unit = TimeUnit.MINUTES, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
abstract class OneDatabaseContract implements ReplicaBoardContract {
  static final String ACCOUNTS = "CREATE TABLE account (id INT PRIMARY KEY, balance INT)";
  static final Duration BRIEFLY = Duration.ofMillis(100);
  private static final AtomicInteger IDS = new AtomicInteger();
  private static final long HOUR = Duration.ofHours(1).toMillis();

  private final List<Life> lives = new ArrayList<>();
  String cluster;
  int account;

  /** Leads to a database that has the table of {@link #ACCOUNTS}. */
  abstract HikariConfig pool();

  @Override
  public Life replica() {
    return life();
  }

  @BeforeEach
  void openAccount() throws SQLException {
    cluster = UUID.randomUUID().toString();
    account = newAccount();
  }

  @AfterEach
  void endLives() {
    lives.forEach(Life::close);
    lives.clear();
  }

  Life life() {
    return life(pool(), Duration.ofSeconds(20));
  }

  Life life(HikariConfig pool, Duration lockTimeout) {
    return life(List.of("east"), pool, lockTimeout);
  }

  Life life(List<String> databases, HikariConfig pool, Duration lockTimeout) {
    var layout = new ClusterLayout(cluster, databases, "east", 1, databases.size() > 1);
    var life =
        new Life(
            layout.withRetention(1),
            Scene.settings("east", pool, lockTimeout),
            new Incarnation(ThreadLocalRandom.current().nextLong()));
    lives.add(life);
    assertThat(life.database.check()).isTrue();
    return life;
  }

  Connection connect() throws SQLException {
    HikariConfig pool = pool();
    return DriverManager.getConnection(pool.getJdbcUrl(), pool.getUsername(), pool.getPassword());
  }

  void execute(String statement) throws SQLException {
    try (Connection connection = connect()) {
      new SqlRunner(connection).execute(statement);
    }
  }

  int newAccount() throws SQLException {
    int id = IDS.incrementAndGet();
    execute("INSERT INTO account VALUES (" + id + ", 0)");
    return id;
  }

  long balance(int id) throws SQLException {
    try (Connection connection = connect()) {
      return new SqlRunner(connection).number("SELECT balance FROM account WHERE id = ?", id);
    }
  }

  @Test
  void ofSeveralAttemptsAtOnceOneCommitsWithItsReceipt() throws Exception {
    UUID request = UUID.randomUUID();
    List<Life> servers = List.of(life(), life());
    List<Callable<Receipt>> attempts = new ArrayList<>();
    for (int i = 0; i < 4; i++) {
      Life server = servers.get(i % 2);
      Receipt receipt = Life.atHome(server.attemptAt(request));
      attempts.add(
          () -> {
            try {
              server.deposit(receipt.attempt(), account).commitOnePhase(receipt);
              return receipt;
            } catch (DatabaseException e) {
              assertThat(e.fault()).isEqualTo(DatabaseFault.DUPLICATE);
              return server.receipt(receipt.attempt()).orElseThrow();
            }
          });
    }

    assertThat(Set.copyOf(inParallel(attempts))).hasSize(1);
    assertThat(balance(account)).isOne();
    Life late = servers.get(0);
    assertThat(
            Blocking.<Done>failure(
                done -> late.requests.store(Life.atHome(late.attemptAt(request)), done)))
        .contains(DatabaseFault.DUPLICATE);
  }

  @Test
  void receiptKeepsAnyKeyAndALargeOrEmptyAnswer() {
    Life life = life();
    byte[] payload = new byte[2 * 1024 * 1024];
    new Random(1).nextBytes(payload);
    Receipt large = Life.atHome(life.attempt(), "' cluster ? \\ 😀", Bytes.of(payload));
    var cancel = new Receipt.Stored("key", Bytes.EMPTY, FinalAnswer.CANCELLED);
    Receipt empty = new Receipt(life.attempt(), List.of(), cancel);

    life.store(large);
    life.store(empty);

    assertThat(life.receipt(large.attempt())).contains(large);
    assertThat(life.receipt(empty.attempt())).contains(empty);
  }

  @Test
  void innerTransactionsAndSavepointsUndoOnlyTheirOwnWork() throws SQLException {
    Life life = life();
    Attempt attempt = life.attempt();
    JdbcBranch branch = life.database.openBranch(attempt);
    Connection connection = branch.newConnection(false);
    var sql = new SqlRunner(connection);
    for (boolean commits : List.of(false, true, false, false, true, true)) {
      sql.execute(Scene.deposit(account));
      Savepoint nested = connection.setSavepoint();
      sql.execute(Scene.deposit(account));
      assertThatThrownBy(() -> sql.execute("INSERT INTO account VALUES (" + account + ", 0)"))
          .isInstanceOf(SQLException.class);
      connection.rollback(nested);
      if (commits) {
        connection.commit();
      } else {
        connection.rollback();
      }
    }
    connection.close();

    branch.commitOnePhase(Life.atHome(attempt));

    assertThat(balance(account)).isEqualTo(3);
  }

  @Test
  void definitionThatRollsBackCommitsNothing() throws SQLException {
    Life life = life();
    JdbcBranch branch = life.deposit(life.attempt(), account);

    try {
      run(branch, "CREATE TABLE extra (id INT)");
    } catch (SQLException e) {
      assertThat(e.getMessage()).contains("would commit");
    }
    branch.rollback();

    assertThat(balance(account)).isZero();
  }

  @Test
  void abandonedBranchAndClosedServerLeaveNeitherWorkNorLocks() throws SQLException {
    Life life = life();
    life.deposit(life.attempt(), account).abandon();
    life.deposit(life.attempt(), account);
    life.close();

    execute(Scene.deposit(account));

    assertThat(balance(account)).isOne();
  }

  @Test
  void branchHasTheIsolationLevelThatItAsksForAndTheNextTheUsual() throws SQLException {
    HikariConfig pool = pool();
    pool.setMaximumPoolSize(1);
    pool.setTransactionIsolation("TRANSACTION_READ_COMMITTED");
    Life life = life(pool, Duration.ofSeconds(20));
    JdbcBranch strict = life.database.openBranch(life.attempt());
    strict.connection().setTransactionIsolation(Connection.TRANSACTION_SERIALIZABLE);
    run(strict, Scene.deposit(account));
    strict.commitWithoutReceipt();

    JdbcBranch usual = life.database.openBranch(life.attempt());
    var sql = new SqlRunner(usual.connection());
    String query = "SELECT balance FROM account WHERE id = " + account;
    assertThat(sql.number(query)).isOne();
    execute(Scene.deposit(account));
    assertThat(sql.number(query)).isEqualTo(2);
    usual.rollback();
  }

  @Test
  void oldReceiptsAndFencesExpireUpToALimit() {
    Life life = life();
    ReceiptArchive archive = life.control.archive();
    List<Attempt> attempts = List.of(life.attempt(), life.attempt(), life.attempt());
    attempts.forEach(attempt -> life.store(Life.atHome(attempt)));
    var fenced = Set.of(new Incarnation(1));
    fenced.forEach(life::fence);

    assertThat(expired(archive, HOUR, 10)).isEmpty();
    assertThat(expiredFences(archive, HOUR)).isEmpty();
    Await.until("the fence to be a millisecond old", () -> !expiredFences(archive, 1).isEmpty());
    assertThat(expired(archive, 1, 10)).hasSize(3);
    assertThat(expired(archive, 1, 2)).hasSize(2);

    Blocking.<Done>ok(done -> archive.markExpiring(attempts, done));
    Blocking.<Done>ok(done -> archive.delete(attempts, done));
    Blocking.<Done>ok(done -> archive.deleteFences(fenced, 1, done));
    assertThat(life.receipt(attempts.get(0))).isEmpty();
    assertThat(expiredFences(archive, 1)).isEmpty();
  }

  @Test
  void fencedServerFindsOut() {
    Life fenced = life();

    life().fence(fenced.incarnation);

    assertThat(fenced.fault()).isPresent();
    Await.until("it to know why", () -> fenced.fault().isPresent() && fenced.timesFenced.get() > 0);
  }

  @Test
  void independentWorkDoesNotWaitForItsOwnRequestForEver() throws SQLException {
    Life life = life(pool(), BRIEFLY);
    JdbcBranch branch = life.deposit(life.attempt(), account);

    try (Connection independent = branch.watch(connect())) {
      independent.setAutoCommit(false);
      assertThatThrownBy(() -> new SqlRunner(independent).execute(Scene.deposit(account)))
          .hasMessageContaining("its own exactly-once request");
      independent.rollback();
    }
    branch.abandon();
    assertThat(balance(account)).isZero();
  }

  /** For a database whose transaction has ended under the branch. */
  void assertCannotCommit(Life life, Attempt attempt, JdbcBranch branch) {
    assertThat(fault(() -> branch.commitOnePhase(Life.atHome(attempt))))
        .isEqualTo(DatabaseFault.REJECTED);
    assertThat((Throwable) branch.rejection()).hasMessageContaining("ended the transaction early");
    assertThat(life.receipt(attempt)).isEmpty();
  }

  private static List<Receipt> expired(ReceiptArchive archive, long ageMillis, int limit) {
    return ok(done -> archive.expired(ageMillis, limit, done));
  }

  private static Set<Incarnation> expiredFences(ReceiptArchive archive, long ageMillis) {
    return ok(done -> archive.expiredFences(ageMillis, 10, done));
  }
}
