package dev.etx.appserver.internal.trace;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.Receipt;
import dev.etx.appserver.internal.port.DatabaseReply;
import dev.etx.appserver.internal.port.DatabaseReply.Done;
import dev.etx.appserver.internal.port.ReceiptArchive;
import dev.etx.appserver.internal.register.Incarnation;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/** Logs what expiry deletes. */
record TracedArchive(TraceWriter steps, String database, ReceiptArchive archive)
    implements ReceiptArchive {

  @Override
  public void expired(
      long retentionMillis, int limit, Consumer<DatabaseReply<List<Receipt>>> done) {
    archive.expired(retentionMillis, limit, done);
  }

  @Override
  public void unfinished(Consumer<DatabaseReply<List<Attempt>>> done) {
    archive.unfinished(done);
  }

  @Override
  public void markExpiring(List<Attempt> attempts, Consumer<DatabaseReply<Done>> done) {
    archive.markExpiring(attempts, done);
  }

  @Override
  public void delete(List<Attempt> attempts, Consumer<DatabaseReply<Done>> done) {
    attempts.forEach(attempt -> steps.expire(attempt, database));
    archive.delete(attempts, done);
  }

  @Override
  public void expiredFences(
      long retentionMillis, int limit, Consumer<DatabaseReply<Set<Incarnation>>> done) {
    archive.expiredFences(retentionMillis, limit, done);
  }

  @Override
  public void deleteFences(
      Set<Incarnation> fenced, long retentionMillis, Consumer<DatabaseReply<Done>> done) {
    fenced.forEach(incarnation -> steps.liftFence(incarnation, database));
    archive.deleteFences(fenced, retentionMillis, done);
  }
}
