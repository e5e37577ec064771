package dev.etx.appserver.internal.port;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.Receipt;
import dev.etx.appserver.internal.model.Verdict;
import dev.etx.appserver.internal.port.DatabaseReply.Done;
import dev.etx.appserver.internal.register.Incarnation;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;

/**
 * One database, as one incarnation of one cluster reaches it.
 *
 * <p>Every call runs on a connection marked with that incarnation, never with a later one of the
 * same process. A call does not block. Its callback runs exactly once, within a bounded time, as a
 * later input of the state machine. If the incarnation is fenced the call fails, and its server
 * replaces the incarnation.
 */
public interface DatabasePort {
  String name();

  /**
   * Reads a request's committed receipt, without waiting for a branch's locks. Verdicts rest on it,
   * so it returns only a receipt that no crash or promotion of a synchronous standby can take back,
   * and finds none only on a database that takes writes.
   */
  void receipt(UUID request, Consumer<DatabaseReply<Optional<Receipt>>> done);

  /** Which of these requests show a receipt. It may not be durable, so this is only a hint. */
  void answered(List<UUID> requests, Consumer<DatabaseReply<Set<UUID>>> done);

  /** Inserts and commits a receipt in a transaction of its own. Waits for a lock on its request. */
  void store(Receipt receipt, Consumer<DatabaseReply<Done>> done);

  /** Lists this cluster's prepared branches in this database. */
  void prepared(Consumer<DatabaseReply<List<Attempt>>> done);

  /**
   * Tells the database to finish a prepared branch. Success proves nothing, since an unknown or
   * busy branch is no error: only {@link #prepared} and {@link #receipt} say what became of it.
   */
  void finish(Attempt attempt, Verdict verdict, Consumer<DatabaseReply<Done>> done);

  /** Ends the connections that an incarnation has now, and waits until they are gone. */
  void evict(Incarnation incarnation, Consumer<DatabaseReply<Done>> done);

  /** Bars an incarnation, or renews the date of its fence, and then evicts it. */
  void fence(Incarnation incarnation, Consumer<DatabaseReply<Done>> done);

  ReceiptArchive archive();
}
