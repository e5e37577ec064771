package dev.etx.appserver.internal.model;

import org.jspecify.annotations.Nullable;

/**
 * Why an attempt or a call to a database failed. It holds no user data.
 *
 * @param database where, if that is known
 * @param evidence an SQL state or an exception's class, for operators only
 */
public record FailureCause(FailureKind kind, @Nullable String database, @Nullable String evidence) {

  public static FailureCause of(FailureKind kind) {
    return new FailureCause(kind, null, null);
  }

  public FailureCause in(String database) {
    return new FailureCause(kind, database, evidence);
  }

  public DatabaseFault fault() {
    return kind.fault();
  }

  /** A sentence for the caller. */
  public String summary() {
    return kind.description() + (database == null ? "." : " (database " + database + ").");
  }

  @Override
  public String toString() {
    return kind.label()
        + (database == null ? "" : " in database " + database)
        + (evidence == null ? "" : ", " + evidence);
  }
}
