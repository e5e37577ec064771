package dev.etx.appserver.internal.jdbc;

import static dev.etx.appserver.internal.jdbc.Blocking.fault;
import static dev.etx.appserver.internal.jdbc.Blocking.ok;
import static dev.etx.appserver.internal.jdbc.Blocking.run;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.DatabaseFault;
import dev.etx.appserver.internal.model.FinalAnswer;
import dev.etx.appserver.internal.model.Receipt;
import dev.etx.appserver.internal.model.RequestOutcome;
import dev.etx.appserver.internal.model.Verdict;
import dev.etx.appserver.internal.port.DatabasePort;
import dev.etx.appserver.internal.port.DatabaseReply.Done;
import dev.etx.appserver.internal.register.Bytes;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.register.Voters;
import dev.etx.testbed.internal.process.Await;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;

/** One incarnation's use of one database, with every call made on the test's own thread. */
final class Life implements AutoCloseable {
  private static final AtomicLong NUMBERS = new AtomicLong();

  final Incarnation incarnation;
  final AtomicInteger timesFenced = new AtomicInteger();
  final JdbcDatabase database;
  final DatabasePort control;
  final DatabasePort requests;

  Life(ClusterLayout layout, DatabaseSettings settings, Incarnation incarnation) {
    this.incarnation = incarnation;
    this.database =
        new JdbcDatabase(
            layout, settings, new KnownDatabases(), incarnation, timesFenced::incrementAndGet);
    this.control = database.control(Runnable::run, Runnable::run);
    this.requests = database.requests(Runnable::run, Runnable::run);
  }

  Attempt attempt() {
    return attemptAt(UUID.randomUUID());
  }

  /** With the most voters there can be, which gives the longest name. */
  Attempt attemptAt(UUID request) {
    List<Incarnation> voters = new ArrayList<>(List.of(incarnation));
    IntStream.range(1, Voters.MAX).forEach(i -> voters.add(new Incarnation(-i)));
    return new Attempt(request, NUMBERS.incrementAndGet(), new Voters(voters, 4));
  }

  static Receipt atHome(Attempt attempt) {
    return atHome(attempt, "key", Bytes.of((byte) 7));
  }

  static Receipt atHome(Attempt attempt, String key, Bytes payload) {
    FinalAnswer answer = new FinalAnswer(RequestOutcome.COMMITTED, payload);
    Receipt.Stored stored = new Receipt.Stored(key, Bytes.of(new byte[32]), answer);
    return new Receipt(attempt, List.of("east", "west"), stored);
  }

  static Receipt elsewhere(Attempt attempt) {
    return new Receipt(attempt, List.of("east", "west"), null);
  }

  /** A branch that has added 1 to an account, and so holds its lock. */
  JdbcBranch deposit(Attempt attempt, int account) throws SQLException {
    JdbcBranch branch = database.openBranch(attempt);
    run(branch, Scene.deposit(account));
    return branch;
  }

  JdbcBranch prepare(Attempt attempt, int account) throws SQLException {
    JdbcBranch branch = deposit(attempt, account);
    branch.prepare(atHome(attempt));
    return branch;
  }

  Optional<Receipt> receipt(Attempt attempt) {
    return ok(done -> control.receipt(attempt.request(), done));
  }

  List<Attempt> prepared() {
    return ok(control::prepared);
  }

  void store(Receipt receipt) {
    Blocking.<Done>ok(done -> requests.store(receipt, done));
  }

  void finish(Attempt attempt, Verdict verdict) {
    Blocking.<Done>ok(done -> control.finish(attempt, verdict, done));
  }

  /** Finishes as the protocol does: again and again, until the branch is no longer listed. */
  void finishFully(Attempt attempt, Verdict verdict) {
    Await.until(
        "the branch to be finished",
        () -> {
          finish(attempt, verdict);
          return !prepared().contains(attempt);
        });
  }

  void evict(Life other) {
    Blocking.<Done>ok(done -> control.evict(other.incarnation, done));
  }

  void fence(Incarnation other) {
    Blocking.<Done>ok(done -> control.fence(other, done));
  }

  /** Why listing fails through the control pool, if it does. */
  Optional<DatabaseFault> fault() {
    return Blocking.failure(control::prepared);
  }

  void awaitService() {
    Await.until(
        "both pools to work",
        () -> fault().isEmpty() && Blocking.failure(requests::prepared).isEmpty());
  }

  @Override
  public void close() {
    database.close();
  }
}
