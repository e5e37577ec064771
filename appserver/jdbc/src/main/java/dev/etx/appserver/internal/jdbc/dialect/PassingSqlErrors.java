package dev.etx.appserver.internal.jdbc.dialect;

import static dev.etx.appserver.internal.model.FailureKind.CONNECTION_LOST;
import static dev.etx.appserver.internal.model.FailureKind.DATABASE_ERROR;
import static dev.etx.appserver.internal.model.FailureKind.DATABASE_FULL;
import static dev.etx.appserver.internal.model.FailureKind.DEADLOCK;
import static dev.etx.appserver.internal.model.FailureKind.LOCK_TIMEOUT;
import static dev.etx.appserver.internal.model.FailureKind.READ_ONLY;
import static dev.etx.appserver.internal.model.FailureKind.SERIALIZATION_FAILURE;
import static dev.etx.appserver.internal.model.FailureKind.STALE_STATEMENT;
import static dev.etx.appserver.internal.model.FailureKind.STANDBY_UNCONFIRMED;
import static dev.etx.appserver.internal.model.FailureKind.STATEMENT_TIMEOUT;

import dev.etx.appserver.internal.model.FailureKind;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The SQL errors that may not come again, from each database's own list. Any other will. */
public final class PassingSqlErrors {

  /** The standard's, PostgreSQL's and Derby's. Two characters stand for a whole class. */
  public static final Map<String, FailureKind> STATES =
      byError(
          Map.of(
              DEADLOCK, List.of("40P01", "XA102"),
              SERIALIZATION_FAILURE, List.of("40001"),
              LOCK_TIMEOUT, List.of("55P03", "40XL1"),
              STATEMENT_TIMEOUT,
                  List.of("25P03", "25P04", "57014", "70100", "HYT00", "XA106", "XCL52"),
              STALE_STATEMENT, List.of("26000", "42P05", "72000"),
              CONNECTION_LOST, List.of("08", "57P01", "57P02", "57P03", "57P05"),
              READ_ONLY, List.of("25006"),
              DATABASE_FULL, List.of("53"),
              DATABASE_ERROR, List.of("40", "58", "XA100", "XX001", "XX002")));

  /**
   * MariaDB's and MySQL's have four digits, and those from 3000 are MySQL's own. H2's have five.
   * They say more than the state.
   */
  public static final Map<Integer, FailureKind> CODES =
      byError(
          Map.of(
              DEADLOCK, List.of(1213, 3058, 40001),
              SERIALIZATION_FAILURE, List.of(1020, 3101, 90112, 90131, 90143),
              LOCK_TIMEOUT, List.of(1205, 3572, 50200),
              STATEMENT_TIMEOUT, List.of(3024),
              STALE_STATEMENT, List.of(1243, 1412, 1615),
              CONNECTION_LOST,
                  List.of(1053, 1927, 3032, 3168, 3169, 90028, 90067, 90098, 90121, 90135),
              READ_ONLY, List.of(1290, 1836, 90097),
              DATABASE_FULL,
                  List.of(
                      1021, 1037, 1038, 1040, 1041, 1114, 1135, 1203, 1206, 1226, 1461, 1637,
                      90108),
              DATABASE_ERROR, List.of(1030, 1180, 1181, 3100, 90020, 90031)));

  private static final Set<String> REVALIDATES_PLAN =
      Set.of("RevalidateCachedQuery", "RevalidateCachedPlan");
  private static final Set<String> BLAMES_STATEMENT =
      Set.of("08P01 exec_bind_message", "58P01 BeginCopyFrom");
  private static final int PACKET_TOO_LARGE = 1153;

  private PassingSqlErrors() {}

  /** Empty for an error that the same work would meet again. */
  public static Optional<FailureKind> kind(SQLException e) {
    String state = SqlErrors.state(e);
    int code = SqlErrors.code(e);
    if (e instanceof HandlerMistake
        || code == PACKET_TOO_LARGE
        // Each database has its own use for these classes, and PostgreSQL gives no code.
        || (code != e.getErrorCode() && state.matches("[5-9].*"))
        || state.equals("40002")
        || BLAMES_STATEMENT.contains(state + " " + routine(e))
        // A server that answers and turns a connection away.
        || (state.equals("08004") && !CODES.containsKey(code))) {
      return Optional.empty();
    }
    if (state.equals(SqlErrors.COMPLETION_UNKNOWN)) {
      return Optional.of(e.getCause() == null ? STANDBY_UNCONFIRMED : DATABASE_ERROR);
    }
    if (state.equals("0A000") && REVALIDATES_PLAN.contains(routine(e))) {
      return Optional.of(STALE_STATEMENT);
    }
    return Optional.ofNullable(CODES.get(code))
        .or(() -> Optional.ofNullable(STATES.get(state)))
        .or(
            () ->
                Optional.ofNullable(state.length() < 2 ? null : STATES.get(state.substring(0, 2))));
  }

  /**
   * The function of PostgreSQL's that raised an error. Unlike the message, it is not translated.
   */
  private static String routine(SQLException e) {
    try {
      Object message = e.getClass().getMethod("getServerErrorMessage").invoke(e);
      return message == null
          ? ""
          : String.valueOf(message.getClass().getMethod("getRoutine").invoke(message));
    } catch (ReflectiveOperationException otherDriver) {
      return "";
    }
  }

  private static <T> Map<T, FailureKind> byError(Map<FailureKind, List<T>> errors) {
    Map<T, FailureKind> kinds = new HashMap<>();
    errors.forEach((kind, listed) -> listed.forEach(error -> kinds.put(error, kind)));
    return Map.copyOf(kinds);
  }
}
