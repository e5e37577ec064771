package dev.etx.appserver.internal.attempt;

import java.sql.Connection;
import java.sql.SQLException;

/** The branches of one attempt, in which the application's own transactions run. */
public interface AttemptResources extends TransactionResources {
  /** A connection that acts like one from a pool, but whose commits stay in the attempt. */
  Connection newConnection(String database, boolean autoCommit) throws SQLException;

  /** Keeps a connection outside the attempt from waiting for the attempt's own locks. */
  Connection watch(String database, Connection independent);

  /**
   * Says that something went wrong out of these connections' sight. If that may pass, a failure
   * that follows is not the handler's bug, so it is not stored.
   */
  void letDown(Exception error);

  /** Says that this run leaves state behind with which no other run of this call may start. */
  void forbidAnotherRun();

  /** Whether the handler wrote something on a connection that it never committed. */
  boolean droppedWrites();

  /** The handler's name, for the log. */
  String handler();
}
