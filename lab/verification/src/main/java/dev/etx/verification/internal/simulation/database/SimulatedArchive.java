package dev.etx.verification.internal.simulation.database;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.Receipt;
import dev.etx.appserver.internal.port.DatabaseReply;
import dev.etx.appserver.internal.port.DatabaseReply.Done;
import dev.etx.appserver.internal.port.ReceiptArchive;
import dev.etx.appserver.internal.register.Incarnation;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/** Expiry's statements, which travel as any others do. */
record SimulatedArchive(SimulatedPool pool, SimulatedTables tables) implements ReceiptArchive {
  @Override
  public void expired(
      long retentionMillis, int limit, Consumer<DatabaseReply<List<Receipt>>> done) {
    pool.query(StatementVerb.LIST_EXPIRED, "", () -> tables.expired(retentionMillis, limit), done);
  }

  @Override
  public void unfinished(Consumer<DatabaseReply<List<Attempt>>> done) {
    pool.unfinished(done);
  }

  @Override
  public void markExpiring(List<Attempt> attempts, Consumer<DatabaseReply<Done>> done) {
    List<Attempt> marked = List.copyOf(attempts);
    pool.update(
        StatementVerb.MARK_EXPIRING, marked, () -> marked.forEach(tables::markExpiring), done);
  }

  @Override
  public void delete(List<Attempt> attempts, Consumer<DatabaseReply<Done>> done) {
    List<Attempt> deleted = List.copyOf(attempts);
    pool.update(StatementVerb.DELETE, deleted, () -> deleted.forEach(tables::delete), done);
  }

  @Override
  public void expiredFences(
      long retentionMillis, int limit, Consumer<DatabaseReply<Set<Incarnation>>> done) {
    pool.query(
        StatementVerb.LIST_EXPIRED, "", () -> tables.expiredFences(retentionMillis, limit), done);
  }

  @Override
  public void deleteFences(
      Set<Incarnation> fenced, long retentionMillis, Consumer<DatabaseReply<Done>> done) {
    List<Incarnation> sorted = fenced.stream().sorted().toList();
    Runnable delete = () -> sorted.forEach(one -> tables.deleteFence(one, retentionMillis));
    pool.update(StatementVerb.DELETE, sorted, delete, done);
  }
}
