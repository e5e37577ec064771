package dev.etx.verification.internal.simulation.database;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.Receipt;
import dev.etx.appserver.internal.port.Archive;
import dev.etx.appserver.internal.port.Reply;
import dev.etx.appserver.internal.port.Reply.Done;
import dev.etx.consensus.internal.register.Incarnation;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/** Expiry's statements, which travel as any others do. */
record SimulatedArchive(Pool pool, Tables tables) implements Archive {
  @Override
  public void expired(long retentionMillis, int limit, Consumer<Reply<List<Receipt>>> done) {
    pool.query(Verb.LIST_EXPIRED, "", () -> tables.expired(retentionMillis, limit), done);
  }

  @Override
  public void unfinished(Consumer<Reply<List<Attempt>>> done) {
    pool.unfinished(done);
  }

  @Override
  public void markExpiring(List<Attempt> attempts, Consumer<Reply<Done>> done) {
    List<Attempt> marked = List.copyOf(attempts);
    pool.update(Verb.MARK_EXPIRING, marked, () -> marked.forEach(tables::markExpiring), done);
  }

  @Override
  public void delete(List<Attempt> attempts, Consumer<Reply<Done>> done) {
    List<Attempt> deleted = List.copyOf(attempts);
    pool.update(Verb.DELETE, deleted, () -> deleted.forEach(tables::delete), done);
  }

  @Override
  public void expiredFences(
      long retentionMillis, int limit, Consumer<Reply<Set<Incarnation>>> done) {
    pool.query(Verb.LIST_EXPIRED, "", () -> tables.expiredFences(retentionMillis, limit), done);
  }

  @Override
  public void deleteFences(
      Set<Incarnation> fenced, long retentionMillis, Consumer<Reply<Done>> done) {
    List<Incarnation> sorted = fenced.stream().sorted().toList();
    Runnable delete = () -> sorted.forEach(one -> tables.deleteFence(one, retentionMillis));
    pool.update(Verb.DELETE, sorted, delete, done);
  }
}
