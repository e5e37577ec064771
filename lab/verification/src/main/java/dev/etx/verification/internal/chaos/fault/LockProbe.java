package dev.etx.verification.internal.chaos.fault;

import dev.etx.testbed.internal.database.TestDatabase;
import dev.etx.testbed.internal.process.TestbedException;
import java.sql.Connection;
import java.sql.SQLException;

/** Tells whether an account's row is locked, by trying to lock it without waiting. */
final class LockProbe implements AutoCloseable {
  private static final String TRY_LOCK =
      "SELECT balance FROM account WHERE id = ? FOR UPDATE SKIP LOCKED";

  private final String account;
  private final Connection connection;

  LockProbe(TestDatabase database, String account) {
    this.account = account;
    try {
      this.connection = database.connect();
    } catch (SQLException e) {
      throw new TestbedException("could not connect to " + database, e);
    }
  }

  boolean isLocked() {
    try (var query = connection.prepareStatement(TRY_LOCK)) {
      query.setString(1, account);
      try (var rows = query.executeQuery()) {
        return !rows.next();
      }
    } catch (SQLException e) {
      throw new TestbedException("could not probe the lock on " + account, e);
    }
  }

  @Override
  public void close() {
    try {
      connection.close();
    } catch (SQLException expected) {
      // Its database has been killed.
    }
  }
}
