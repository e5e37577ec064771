package dev.etx.verification.internal.simulation.database;

import dev.etx.consensus.internal.register.Incarnation;
import dev.etx.verification.internal.simulation.engine.Machine;
import org.jspecify.annotations.Nullable;

/** A connection as its database sees it, which may be long after its process has gone. */
final class Session {
  final DatabaseServer server;
  final Machine machine;
  final Incarnation mark;
  @Nullable Transaction transaction;
  boolean ended;

  /** A statement is on its way or running. What closes the connection travels behind it. */
  private boolean busy;

  private long closingMillis = -1;

  Session(DatabaseServer server, Machine machine, Incarnation mark) {
    this.server = server;
    this.machine = machine;
    this.mark = mark;
  }

  void statementSent() {
    busy = true;
  }

  void statementOver() {
    busy = false;
    endIfClosed();
  }

  /** The client's side is closed, and the database takes this long to notice. */
  void close(long noticeMillis) {
    if (closingMillis < 0) {
      closingMillis = noticeMillis;
      endIfClosed();
    }
  }

  private void endIfClosed() {
    if (ended || busy || closingMillis < 0) {
      return;
    }
    if (transaction == null || transaction.verdict != null) {
      server.end(this);
    } else {
      server.stage.time().after(closingMillis, () -> server.end(this));
    }
  }
}
