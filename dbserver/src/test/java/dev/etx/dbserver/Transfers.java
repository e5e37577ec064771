package dev.etx.dbserver;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.h2.api.ErrorCode;

/** Two-phase transfers between a few accounts from several threads, and an audit of them. */
final class Transfers {
  private static final int THREADS = 6;
  private static final int ACCOUNTS = 8;

  private final AtomicLong ids = new AtomicLong();
  private final Set<String> prepared = ConcurrentHashMap.newKeySet();
  private final Set<String> committed = ConcurrentHashMap.newKeySet();

  static void createTables(Session session) throws SQLException {
    session.run(
        "CREATE TABLE account(id INT PRIMARY KEY, balance BIGINT)",
        "CREATE TABLE debit(id BIGINT PRIMARY KEY, account INT)",
        "CREATE TABLE credit(id BIGINT PRIMARY KEY, account INT)",
        "INSERT INTO account SELECT X, 0 FROM SYSTEM_RANGE(0, " + (ACCOUNTS - 1) + ")");
  }

  /** Kills the server in the middle of the load, once this many more transfers have begun. */
  void runUntilKilled(ServerProcess server, String database, int count) throws Exception {
    CountDownLatch done = new CountDownLatch(count);
    List<Thread> threads = new ArrayList<>();
    for (int i = 0; i < THREADS; i++) {
      Session session = server.connect(database + ";LOCK_TIMEOUT=60000");
      boolean watches = i == 0;
      threads.add(new Thread(() -> work(session, watches, done)));
    }
    threads.forEach(Thread::start);
    boolean reached = done.await(2, TimeUnit.MINUTES);
    server.kill();
    for (Thread thread : threads) {
      thread.join();
    }
    assertThat(reached).as("the load kept going").isTrue();
  }

  /** Commits what is in doubt, and checks that all that anyone was told is there, and whole. */
  void audit(Session session) throws SQLException {
    List<String> inDoubt = session.inDoubt();
    assertThat(inDoubt).as("commits that are in doubt again").noneMatch(committed::contains);
    for (String branch : inDoubt) {
      session.run("COMMIT TRANSACTION \"" + branch + "\"");
    }
    Set<String> debits = new HashSet<>(session.column("SELECT id FROM debit"));
    assertThat(prepared.stream().filter(id -> !debits.contains(id))).as("lost branches").isEmpty();
    assertThat(session.column("SELECT id FROM credit").stream().filter(id -> !debits.remove(id)))
        .as("credits without a debit")
        .isEmpty();
    assertThat(debits).as("debits without a credit").isEmpty();
    assertThat(
            session.column(
                "SELECT id FROM account a WHERE balance <>"
                    + " (SELECT COUNT(*) FROM credit WHERE account = a.id)"
                    + " - (SELECT COUNT(*) FROM debit WHERE account = a.id)"))
        .as("accounts with a wrong balance")
        .isEmpty();
  }

  private void work(Session session, boolean watches, CountDownLatch done) {
    try (session) {
      while (true) {
        if (watches) {
          // A commit that another session has seen is as good as acknowledged.
          committed.addAll(session.column("SELECT id FROM debit ORDER BY id DESC LIMIT 8"));
        } else {
          transfer(session);
          done.countDown();
        }
      }
    } catch (SQLException e) {
      if (e.getErrorCode() != ErrorCode.CONNECTION_BROKEN_1) {
        throw new IllegalStateException(e);
      }
    }
  }

  private void transfer(Session session) throws SQLException {
    String id = Long.toString(ids.incrementAndGet());
    int from = ThreadLocalRandom.current().nextInt(ACCOUNTS - 1);
    int to = ThreadLocalRandom.current().nextInt(from + 1, ACCOUNTS);
    session.prepare(
        id,
        "UPDATE account SET balance = balance - 1 WHERE id = " + from,
        "INSERT INTO debit VALUES (" + id + ", " + from + ")",
        "UPDATE account SET balance = balance + 1 WHERE id = " + to,
        "INSERT INTO credit VALUES (" + id + ", " + to + ")");
    prepared.add(id);
    session.run("COMMIT TRANSACTION \"" + id + "\"");
    committed.add(id);
  }
}
