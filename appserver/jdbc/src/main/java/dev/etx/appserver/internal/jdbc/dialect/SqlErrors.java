package dev.etx.appserver.internal.jdbc.dialect;

import dev.etx.appserver.internal.model.FailureKind;
import java.sql.SQLException;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * What an error means. It needs no dialect, which a failed connection cannot supply: MariaDB's and
 * MySQL's codes have four digits, H2's have five, and any other database is read by its SQL states.
 */
public final class SqlErrors {
  /** The standard's "statement completion unknown". */
  static final String COMPLETION_UNKNOWN = "40003";

  /** The standard's "invalid transaction termination". */
  static final String ENDED_EARLY = "2D000";

  private static final Pattern KNOWN_DRIVER =
      Pattern.compile("(org\\.mariadb|com\\.mysql|org\\.h2)\\..*");
  private static final int MAX_CAUSES = 16;

  private SqlErrors() {}

  static SQLException endedEarly() {
    return new SQLException(
        "A stored routine or an error ended the transaction early, so part of its work may be lost, or committed.",
        ENDED_EARLY);
  }

  /**
   * The error's code if it is MariaDB's, MySQL's or H2's, and else 0, since other databases use the
   * same numbers. Drivers throw the JDK's own classes, so only the stack says whose an error is.
   */
  public static int code(SQLException e) {
    int code = e.getErrorCode();
    boolean known =
        code != 0
            && Stream.<Throwable>iterate(e, Objects::nonNull, Throwable::getCause)
                .limit(MAX_CAUSES)
                .flatMap(link -> Stream.of(link.getStackTrace()).limit(1))
                .anyMatch(thrower -> KNOWN_DRIVER.matcher(thrower.getClassName()).matches());
    return known ? code : 0;
  }

  static SQLException unconfirmedByStandby() {
    return new SQLException(
        "its synchronous standby has not confirmed a commit", COMPLETION_UNKNOWN);
  }

  /** The connection is gone, or none can be made because nothing answers. */
  public static boolean isLost(SQLException e) {
    return is(FailureKind.CONNECTION_LOST, e) || Set.of("25P03", "25P04").contains(state(e));
  }

  /** The same work may well succeed if it is tried again. */
  public static boolean isTransient(SQLException e) {
    return PassingSqlErrors.kind(e).isPresent();
  }

  /** A statement gave up on a lock. */
  public static boolean isLockTimeout(SQLException e) {
    return is(FailureKind.LOCK_TIMEOUT, e);
  }

  /** A statement ran out of time or was cancelled, and its session lives on. */
  public static boolean isCancelled(SQLException e) {
    return is(FailureKind.STATEMENT_TIMEOUT, e) && !isLost(e) && !state(e).equals("XA106");
  }

  public static boolean isStaleStatement(SQLException e) {
    return is(FailureKind.STALE_STATEMENT, e);
  }

  private static boolean is(FailureKind kind, SQLException e) {
    return PassingSqlErrors.kind(e).orElse(null) == kind;
  }

  /** A row refers to one that is not there. */
  public static boolean isMissingParent(SQLException e) {
    return Set.of("23503", "23506").contains(state(e)) || code(e) == 1452;
  }

  /** A write met a read-only server or transaction. */
  public static boolean isReadOnly(SQLException e) {
    return is(FailureKind.READ_ONLY, e);
  }

  /** Another transaction changed the same row at the same time. */
  public static boolean isConflict(SQLException e) {
    return state(e).equals("40001") || Set.of(1020, 90131).contains(code(e));
  }

  /** The server has no room for another connection. */
  public static boolean isFull(SQLException e) {
    return state(e).equals("53300") || Set.of(1040, 1203, 1226).contains(code(e));
  }

  public static boolean isDuplicateKey(SQLException e) {
    return state(e).equals("23505") || code(e) == 1062;
  }

  /** The answer to finishing a branch that another connection has finished, or is holding. */
  public static boolean isUnknownOrBusyBranch(SQLException e) {
    return Set.of("42704", "55000", "XAE04", "90129").contains(state(e));
  }

  /** A statement that the driver prepared is in another session than it expects. */
  public static boolean isStrayStatement(SQLException e) {
    return Set.of("42P05", "26000").contains(state(e));
  }

  public static boolean isMissingTable(SQLException e) {
    return Set.of("42P01", "42S02", "42S03", "42S04").contains(state(e));
  }

  public static boolean isDenied(SQLException e) {
    return state(e).equals("42501")
        || Set.of(1044, 1095, 1142, 1143, 90040, 90096).contains(code(e));
  }

  public static boolean isWrongLogin(SQLException e) {
    return state(e).startsWith("28") || (state(e).equals("08004") && !isFull(e));
  }

  /** Names an error without its message, in which databases quote users' rows. */
  public static String describe(SQLException e) {
    return "SQL state "
        + state(e)
        + (e.getErrorCode() == 0 ? "" : ", code " + e.getErrorCode())
        + (state(e).equals("0A000") && firstLine(e).contains("PREPARE")
            ? " (" + firstLine(e) + ")"
            : "");
  }

  public static String firstLine(SQLException e) {
    return String.valueOf(e.getMessage()).lines().findFirst().orElse("");
  }

  static String state(SQLException e) {
    return Objects.requireNonNullElse(e.getSQLState(), "");
  }
}
