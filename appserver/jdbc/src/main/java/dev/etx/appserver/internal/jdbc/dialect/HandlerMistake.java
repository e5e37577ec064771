package dev.etx.appserver.internal.jdbc.dialect;

import java.sql.SQLException;

/**
 * The application's own mistake, under an SQL state that a failover or an outage would have too.
 */
public final class HandlerMistake extends SQLException {
  private static final long serialVersionUID = 1L;

  public HandlerMistake(String message, String state) {
    super(message, state);
  }
}
