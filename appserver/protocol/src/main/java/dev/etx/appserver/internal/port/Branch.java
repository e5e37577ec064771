package dev.etx.appserver.internal.port;

import dev.etx.appserver.internal.model.Receipt;
import dev.etx.appserver.internal.port.DatabaseReply.Done;
import java.util.function.Consumer;

/**
 * An attempt's open transaction in one database, on its owner's connection. Calls follow the rules
 * of {@link DatabasePort}, one at a time. Every call but a successful {@link #prepare} is the last:
 * it gives up the connection, and a call that fails does so as {@link #abandon} does.
 */
public interface Branch {
  String database();

  /** Inserts the receipt and prepares. Success is a yes vote; a failure may still have prepared. */
  void prepare(Receipt receipt, Consumer<DatabaseReply<Done>> done);

  /** Inserts the receipt and commits without preparing. */
  void commitOnePhase(Receipt receipt, Consumer<DatabaseReply<Done>> done);

  /** Commits the prepared branch. Succeeds only if it has certainly committed. */
  void commit(Consumer<DatabaseReply<Done>> done);

  /** Rolls back, prepared or not. Succeeds only if it has certainly rolled back. */
  void rollback(Consumer<DatabaseReply<Done>> done);

  /**
   * Gives up the connection and has its session ended. A prepared branch stays prepared, for any
   * other connection to finish.
   */
  void abandon();
}
