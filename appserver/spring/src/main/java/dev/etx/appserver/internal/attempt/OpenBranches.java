package dev.etx.appserver.internal.attempt;

import dev.etx.appserver.internal.jdbc.BranchCondition;
import dev.etx.appserver.internal.jdbc.DatabaseException;
import dev.etx.appserver.internal.jdbc.JdbcBranch;
import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.pool.ConnectionSlots;
import dev.etx.appserver.internal.pool.IncarnationPools;
import dev.etx.appserver.internal.port.DatabaseFault;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLTransientConnectionException;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The branches of one attempt, for as long as they belong to the application's thread. */
final class OpenBranches {
  private static final Logger LOG = LoggerFactory.getLogger(OpenBranches.class);

  private final IncarnationPools pools;
  private final Attempt attempt;
  private final ConnectionSlots.Slot slot;
  private final Map<String, JdbcBranch> open = new LinkedHashMap<>();

  /** All that were ever opened, for a thread that stops them. */
  private final List<JdbcBranch> opened = new CopyOnWriteArrayList<>();

  private volatile boolean stopped;
  private @Nullable DatabaseFault fault;
  private boolean lackedSlot;
  private boolean doomed;
  private boolean ended;

  OpenBranches(IncarnationPools pools, Attempt attempt, ConnectionSlots.Slot slot) {
    this.pools = pools;
    this.attempt = attempt;
    this.slot = slot;
  }

  Connection connection(String database) throws SQLException {
    return branch(database).connection();
  }

  Connection watch(String database, Connection independent) {
    JdbcBranch branch = open.get(database);
    return branch == null ? independent : branch.watch(independent);
  }

  JdbcBranch branch(String database) throws SQLException {
    if (ended) {
      throw new SQLException("The transaction is over, and takes no more work.", "25000");
    }
    refuseIfStopped();
    JdbcBranch branch = open.get(database);
    if (branch == null) {
      if (!slot.extendTo(database)) {
        fault = DatabaseFault.TRANSIENT;
        lackedSlot = true;
        throw new SQLTransientConnectionException(
            "No connection slot at database "
                + database
                + " is free. The next attempt waits for one first.",
            "08001");
      }
      try {
        branch = pools.database(database).openBranch(attempt);
      } catch (DatabaseException e) {
        fault = e.fault();
        throw e;
      }
      open.put(database, branch);
      opened.add(branch);
      refuseIfStopped();
    }
    return branch;
  }

  /** Ends the sessions and gives up the slot. Any thread may call it, and it does not block. */
  void stop() {
    stopped = true;
    opened.forEach(JdbcBranch::abandon);
    slot.release();
  }

  private void refuseIfStopped() throws SQLException {
    if (stopped) {
      // A branch may have been opened just as the others were stopped.
      stop();
      fault = DatabaseFault.TRANSIENT;
      throw new SQLTransientConnectionException(
          "This attempt was rolled back: it outlasted etx.attempt-timeout, or its key was cancelled or answered.",
          "08003");
    }
  }

  /** How a database let the application down, if one did. Final once the branches have ended. */
  Optional<DatabaseFault> fault() {
    return Optional.ofNullable(fault);
  }

  /** Whether a statement or a wait for a lock ran past a limit of the application's own. */
  boolean metOwnTimeout() {
    return opened.stream().anyMatch(branch -> branch.guard().ownTimeout() != null);
  }

  boolean droppedWrites() {
    return opened.stream().anyMatch(branch -> branch.guard().droppedWrites());
  }

  /** Whether the handler tried to leave its home, and got no slot for that. */
  boolean lackedSlot() {
    return lackedSlot;
  }

  /** Takes the connections from the application, and rolls back unless all of them can commit. */
  void endForCommit() throws NotCommittedException {
    end();
    if (fault != null || doomed) {
      rollback();
      throw NotCommittedException.rolledBack(
          fault == null
              ? "an SQL error ended it in one database, and the application carried on."
              : "a database let it down (" + fault + "). It is worth another try.",
          null);
    }
  }

  Collection<JdbcBranch> all() {
    return open.values();
  }

  /** Gives the branches to the protocol, which says when to {@link #release}. */
  Collection<JdbcBranch> handOver() {
    slot.handOver();
    return all();
  }

  void rollback() {
    end();
    try {
      open.forEach(this::rollback);
    } finally {
      open.clear();
      release();
    }
  }

  /** Says that no branch holds a connection any more. */
  void release() {
    slot.release();
  }

  private void rollback(String database, JdbcBranch branch) {
    try {
      branch.rollback();
    } catch (DatabaseException e) {
      // The branch was never prepared, so the end of its session rolls it back.
      LOG.debug("attempt {} lost its connection to {} in a rollback", attempt, database);
    }
  }

  private void end() {
    if (ended) {
      return;
    }
    ended = true;
    if (stopped) {
      fault = DatabaseFault.TRANSIENT;
    }
    for (JdbcBranch branch : open.values()) {
      BranchCondition trouble = branch.endHandler();
      doomed |= trouble == BranchCondition.TRANSACTION_ENDED;
      if (trouble == BranchCondition.TRANSIENT && fault == null) {
        fault = DatabaseFault.TRANSIENT;
      }
      // Without Etx the other databases would keep their half of the work.
      doomed |=
          branch.guard().lostWrites()
              && open.values().stream()
                  .anyMatch(other -> !other.equals(branch) && other.guard().holdsWork());
    }
  }
}
