package dev.etx.appserver.internal.jdbc;

import dev.etx.appserver.internal.jdbc.dialect.SqlErrors;
import dev.etx.appserver.internal.port.DatabaseFault;
import java.sql.SQLException;

/** Work on a database did not go through. Its message never quotes a row. */
public final class DatabaseException extends SQLException {
  private static final long serialVersionUID = 1;

  private final DatabaseFault fault;

  DatabaseException(DatabaseFault fault, String database, String what) {
    super("Database " + database + " " + what, state(fault));
    this.fault = fault;
  }

  /** Keeps the driver's state and code but not its exception, whose message may quote a row. */
  DatabaseException(DatabaseFault fault, String database, SQLException error) {
    super(
        "Database " + database + " gave " + SqlErrors.describe(error),
        error.getSQLState(),
        error.getErrorCode());
    this.fault = fault;
  }

  public DatabaseFault fault() {
    return fault;
  }

  private static String state(DatabaseFault fault) {
    return switch (fault) {
      case DUPLICATE -> "23505";
      case TRANSIENT, TIMED_OUT -> "40000";
      case REJECTED -> "25000";
      case DOWN, OVERLOADED -> "08001";
    };
  }
}
