package dev.etx.appserver.internal.trace;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.Receipt;
import dev.etx.appserver.internal.port.Archive;
import dev.etx.appserver.internal.port.Reply;
import dev.etx.appserver.internal.port.Reply.Done;
import dev.etx.consensus.internal.register.Incarnation;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/** Logs what expiry deletes. */
record TracedArchive(Steps steps, String database, Archive archive) implements Archive {

  @Override
  public void expired(long retentionMillis, int limit, Consumer<Reply<List<Receipt>>> done) {
    archive.expired(retentionMillis, limit, done);
  }

  @Override
  public void unfinished(Consumer<Reply<List<Attempt>>> done) {
    archive.unfinished(done);
  }

  @Override
  public void markExpiring(List<Attempt> attempts, Consumer<Reply<Done>> done) {
    archive.markExpiring(attempts, done);
  }

  @Override
  public void delete(List<Attempt> attempts, Consumer<Reply<Done>> done) {
    attempts.forEach(attempt -> steps.expire(attempt, database));
    archive.delete(attempts, done);
  }

  @Override
  public void expiredFences(
      long retentionMillis, int limit, Consumer<Reply<Set<Incarnation>>> done) {
    archive.expiredFences(retentionMillis, limit, done);
  }

  @Override
  public void deleteFences(
      Set<Incarnation> fenced, long retentionMillis, Consumer<Reply<Done>> done) {
    fenced.forEach(incarnation -> steps.liftFence(incarnation, database));
    archive.deleteFences(fenced, retentionMillis, done);
  }
}
