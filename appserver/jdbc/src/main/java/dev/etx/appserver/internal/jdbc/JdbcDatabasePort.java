package dev.etx.appserver.internal.jdbc;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.Receipt;
import dev.etx.appserver.internal.model.Verdict;
import dev.etx.appserver.internal.port.DatabasePort;
import dev.etx.appserver.internal.port.DatabaseReply;
import dev.etx.appserver.internal.port.DatabaseReply.Done;
import dev.etx.appserver.internal.port.ReceiptArchive;
import dev.etx.appserver.internal.register.Incarnation;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;

/** A database as the state machine calls it. */
record JdbcDatabasePort(DatabaseOperations database, AsyncCalls calls)
    implements DatabasePort, ReceiptArchive {
  @Override
  public String name() {
    return database.database();
  }

  @Override
  public void receipt(UUID request, Consumer<DatabaseReply<Optional<Receipt>>> done) {
    calls.ask(() -> database.receipt(request), done);
  }

  @Override
  public void answered(List<UUID> requests, Consumer<DatabaseReply<Set<UUID>>> done) {
    calls.ask(() -> database.answered(requests), done);
  }

  @Override
  public void store(Receipt receipt, Consumer<DatabaseReply<Done>> done) {
    calls.act(() -> database.store(receipt), done);
  }

  @Override
  public void prepared(Consumer<DatabaseReply<List<Attempt>>> done) {
    calls.ask(database::prepared, done);
  }

  @Override
  public void finish(Attempt attempt, Verdict verdict, Consumer<DatabaseReply<Done>> done) {
    calls.act(() -> database.finish(attempt, verdict), done);
  }

  @Override
  public void evict(Incarnation incarnation, Consumer<DatabaseReply<Done>> done) {
    calls.act(() -> database.evict(incarnation), done);
  }

  @Override
  public void fence(Incarnation incarnation, Consumer<DatabaseReply<Done>> done) {
    calls.act(() -> database.fence(incarnation), done);
  }

  @Override
  public ReceiptArchive archive() {
    return this;
  }

  @Override
  public void expired(
      long retentionMillis, int limit, Consumer<DatabaseReply<List<Receipt>>> done) {
    read(
        session ->
            session.receipts().expired(session.retention().expirable(retentionMillis), limit),
        done);
  }

  @Override
  public void unfinished(Consumer<DatabaseReply<List<Attempt>>> done) {
    calls.ask(database::unfinished, done);
  }

  @Override
  public void markExpiring(List<Attempt> attempts, Consumer<DatabaseReply<Done>> done) {
    change(session -> session.receipts().markExpiring(attempts), done);
  }

  @Override
  public void delete(List<Attempt> attempts, Consumer<DatabaseReply<Done>> done) {
    change(session -> session.receipts().delete(attempts), done);
  }

  @Override
  public void expiredFences(
      long retentionMillis, int limit, Consumer<DatabaseReply<Set<Incarnation>>> done) {
    read(
        session ->
            session.fences().expired(session.retention().longestMillis(retentionMillis), limit),
        done);
  }

  @Override
  public void deleteFences(
      Set<Incarnation> fenced, long retentionMillis, Consumer<DatabaseReply<Done>> done) {
    change(session -> session.fences().deleteIfExpired(fenced, retentionMillis), done);
  }

  private <T> void read(SessionPool.Task<T> task, Consumer<DatabaseReply<T>> done) {
    calls.ask(() -> database.readArchive(task), done);
  }

  private void change(DatabaseOperations.SessionWork change, Consumer<DatabaseReply<Done>> done) {
    calls.act(() -> database.changeArchive(change), done);
  }
}
