package dev.etx.appserver.internal.jdbc.dialect;

import java.sql.SQLException;

/** A write in a transaction that the application made read-only. No failover is behind it. */
public final class ReadOnlyViolation extends SQLException {
  private static final long serialVersionUID = 1L;

  public ReadOnlyViolation() {
    super("A read-only transaction cannot write or lock rows.", "25006");
  }
}
