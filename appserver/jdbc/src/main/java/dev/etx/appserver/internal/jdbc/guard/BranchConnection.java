package dev.etx.appserver.internal.jdbc.guard;

import java.sql.SQLException;

/** What a connection into a branch can be unwrapped to. */
public interface BranchConnection {
  /** Throws unless a commit now would keep all that the connection's transaction has done. */
  void checkCommit() throws SQLException;
}
