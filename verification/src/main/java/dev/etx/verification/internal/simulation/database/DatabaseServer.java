package dev.etx.verification.internal.simulation.database;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.Receipt;
import dev.etx.appserver.internal.model.Verdict;
import dev.etx.appserver.internal.port.Fault;
import dev.etx.appserver.internal.port.Reply;
import dev.etx.appserver.internal.port.Reply.Done;
import dev.etx.consensus.internal.register.Incarnation;
import dev.etx.verification.internal.simulation.engine.Machine;
import dev.etx.verification.internal.simulation.engine.RarePath;
import dev.etx.verification.internal.simulation.engine.Stage;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One database. Its tables and its prepared branches, with their locks, survive a crash. */
public final class DatabaseServer {
  final Stage stage;
  final Locks locks;
  private final String name;
  private final Product product;
  private final Witness witness;
  private final Tables tables;
  private final List<Session> sessions = new ArrayList<>();
  private final Map<Attempt, Transaction> prepared = new LinkedHashMap<>();
  private boolean up = true;

  public DatabaseServer(
      Stage stage, String name, Product product, int lockTimeoutMillis, Witness witness) {
    this.stage = stage;
    this.name = name;
    this.product = product;
    this.witness = witness;
    locks = new Locks(stage, lockTimeoutMillis);
    tables = new Tables(stage, name, witness);
  }

  public String name() {
    return name;
  }

  public Tables tables() {
    return tables;
  }

  public List<Attempt> prepared() {
    return List.copyOf(prepared.keySet());
  }

  public int locksHeld() {
    return locks.held();
  }

  public boolean isUp() {
    return up;
  }

  public void crash() {
    stage.history().note(name, "CRASHES");
    up = false;
    endAll(session -> true);
  }

  public void restart() {
    if (!up) {
      stage.history().note(name, "restarts");
      up = true;
    }
  }

  /** A process has died, and this database takes a while to notice. */
  public void orphan(Machine machine, long noticeMillis) {
    List.copyOf(sessions).stream()
        .filter(session -> session.machine.equals(machine))
        .forEach(session -> session.close(noticeMillis));
  }

  /** What an administrator does to a prepared branch, without asking Etx. */
  public void finishByHand(Attempt attempt, Verdict verdict) {
    Transaction branch = prepared.get(attempt);
    if (branch != null && branch.verdict == null) {
      stage.history().note(name, "A PERSON finishes %s: %s", attempt, verdict);
      witness.interfered(attempt);
      end(branch.session);
      finish(branch, verdict);
    }
  }

  Session connect(Machine machine, Incarnation mark) {
    var session = new Session(this, machine, mark);
    sessions.add(session);
    return session;
  }

  Transaction begin(Session session, @Nullable Attempt attempt) {
    var transaction = new Transaction(session, attempt);
    session.transaction = transaction;
    if (attempt != null) {
      witness.opened(name, attempt);
    }
    return transaction;
  }

  /** Inserts a receipt under its unique key, and then takes the transaction's next step. */
  void insert(
      Transaction transaction,
      Receipt receipt,
      Supplier<Reply<Done>> then,
      Consumer<Reply<Done>> done) {
    locks.acquire(
        transaction,
        receipt.request(),
        granted -> {
          if (!granted) {
            done.accept(Reply.failed(Fault.TRANSIENT));
          } else if (tables.receipt(receipt.request()).isPresent()) {
            stage.tally().count(RarePath.DUPLICATE_RECEIPT);
            done.accept(Reply.failed(Fault.DUPLICATE));
          } else {
            transaction.receipt = receipt;
            transaction.insertedMillis = tables.clockMillis();
            done.accept(then.get());
          }
        });
  }

  void prepare(Transaction branch, Attempt attempt) {
    branch.prepared = true;
    prepared.put(attempt, branch);
    stage.history().note(name, "has prepared %s", attempt);
    witness.prepared(name, attempt);
  }

  /** Finishes a prepared branch from another connection, if the product lets it. */
  void finishForOwner(Attempt attempt, Verdict verdict) {
    Transaction branch = prepared.get(attempt);
    if (branch != null && (product != Product.MARIADB || branch.session.ended)) {
      finish(branch, verdict);
    }
  }

  /** Does nothing to a transaction that is already over. */
  void finish(Transaction transaction, Verdict verdict) {
    if (transaction.verdict != null) {
      return;
    }
    transaction.verdict = verdict;
    locks.releaseAll(transaction);
    Attempt attempt = transaction.attempt;
    if (attempt != null) {
      String did = verdict == Verdict.COMMIT ? "COMMITTED" : "rolled back";
      stage.history().note(name, "has %s %s", did, attempt);
      witness.finished(name, attempt, verdict);
      if (transaction.prepared && product == Product.POSTGRESQL) {
        stage.time().after(stage.latencyMillis(), () -> prepared.remove(attempt));
      } else {
        prepared.remove(attempt);
      }
    }
    if (verdict == Verdict.COMMIT && transaction.receipt != null) {
      tables.insert(transaction.receipt, transaction.insertedMillis);
    }
  }

  void evict(Incarnation incarnation) {
    endAll(session -> session.mark.equals(incarnation));
  }

  void end(Session session) {
    session.ended = true;
    sessions.remove(session);
    if (session.transaction != null && !session.transaction.prepared) {
      finish(session.transaction, Verdict.ABORT);
    }
  }

  private void endAll(Predicate<Session> doomed) {
    sessions.stream().filter(doomed).toList().forEach(this::end);
  }
}
