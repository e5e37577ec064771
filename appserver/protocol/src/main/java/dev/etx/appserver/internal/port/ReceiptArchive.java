package dev.etx.appserver.internal.port;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.Receipt;
import dev.etx.appserver.internal.port.DatabaseReply.Done;
import dev.etx.appserver.internal.register.Incarnation;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/**
 * What expiry needs of a {@link DatabasePort}, under the same rules. Ages are by the database's
 * clock, and only this cluster's rows are seen.
 */
public interface ReceiptArchive {
  /**
   * The oldest home receipts that are older than the retention, those marked as expiring included.
   * They come without their stored part.
   */
  void expired(long retentionMillis, int limit, Consumer<DatabaseReply<List<Receipt>>> done);

  /**
   * As {@link DatabasePort#prepared}, but a branch that is missing from this list stays finished
   * through any crash, or promotion of a synchronous standby.
   */
  void unfinished(Consumer<DatabaseReply<List<Attempt>>> done);

  /** Sets the outcome of these attempts' home receipts to {@code EXPIRING}. */
  void markExpiring(List<Attempt> attempts, Consumer<DatabaseReply<Done>> done);

  /** Deletes these attempts' receipts. One of another attempt of the same request stays. */
  void delete(List<Attempt> attempts, Consumer<DatabaseReply<Done>> done);

  /** The incarnations whose fence is older than the retention. */
  void expiredFences(
      long retentionMillis, int limit, Consumer<DatabaseReply<Set<Incarnation>>> done);

  /** Deletes those of these fences that are still older than the retention. */
  void deleteFences(
      Set<Incarnation> fenced, long retentionMillis, Consumer<DatabaseReply<Done>> done);
}
