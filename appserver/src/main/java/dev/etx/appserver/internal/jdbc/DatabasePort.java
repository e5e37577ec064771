package dev.etx.appserver.internal.jdbc;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.Receipt;
import dev.etx.appserver.internal.model.Verdict;
import dev.etx.appserver.internal.port.Archive;
import dev.etx.appserver.internal.port.Database;
import dev.etx.appserver.internal.port.Reply;
import dev.etx.appserver.internal.port.Reply.Done;
import dev.etx.consensus.internal.register.Incarnation;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;

/** A database as the state machine calls it. */
record DatabasePort(Operations database, Calls calls) implements Database, Archive {
  @Override
  public String name() {
    return database.database();
  }

  @Override
  public void receipt(UUID request, Consumer<Reply<Optional<Receipt>>> done) {
    calls.ask(() -> database.receipt(request), done);
  }

  @Override
  public void answered(List<UUID> requests, Consumer<Reply<Set<UUID>>> done) {
    calls.ask(() -> database.answered(requests), done);
  }

  @Override
  public void store(Receipt receipt, Consumer<Reply<Done>> done) {
    calls.act(() -> database.store(receipt), done);
  }

  @Override
  public void prepared(Consumer<Reply<List<Attempt>>> done) {
    calls.ask(database::prepared, done);
  }

  @Override
  public void finish(Attempt attempt, Verdict verdict, Consumer<Reply<Done>> done) {
    calls.act(() -> database.finish(attempt, verdict), done);
  }

  @Override
  public void evict(Incarnation incarnation, Consumer<Reply<Done>> done) {
    calls.act(() -> database.evict(incarnation), done);
  }

  @Override
  public void fence(Incarnation incarnation, Consumer<Reply<Done>> done) {
    calls.act(() -> database.fence(incarnation), done);
  }

  @Override
  public Archive archive() {
    return this;
  }

  @Override
  public void expired(long retentionMillis, int limit, Consumer<Reply<List<Receipt>>> done) {
    read(
        session ->
            session.receipts().expired(session.retention().expirable(retentionMillis), limit),
        done);
  }

  @Override
  public void unfinished(Consumer<Reply<List<Attempt>>> done) {
    calls.ask(database::unfinished, done);
  }

  @Override
  public void markExpiring(List<Attempt> attempts, Consumer<Reply<Done>> done) {
    change(session -> session.receipts().markExpiring(attempts), done);
  }

  @Override
  public void delete(List<Attempt> attempts, Consumer<Reply<Done>> done) {
    change(session -> session.receipts().delete(attempts), done);
  }

  @Override
  public void expiredFences(
      long retentionMillis, int limit, Consumer<Reply<Set<Incarnation>>> done) {
    read(
        session ->
            session.fences().expired(session.retention().longestMillis(retentionMillis), limit),
        done);
  }

  @Override
  public void deleteFences(
      Set<Incarnation> fenced, long retentionMillis, Consumer<Reply<Done>> done) {
    change(session -> session.fences().deleteIfExpired(fenced, retentionMillis), done);
  }

  private <T> void read(Pool.Task<T> task, Consumer<Reply<T>> done) {
    calls.ask(() -> database.readArchive(task), done);
  }

  private void change(Operations.Change change, Consumer<Reply<Done>> done) {
    calls.act(() -> database.changeArchive(change), done);
  }
}
