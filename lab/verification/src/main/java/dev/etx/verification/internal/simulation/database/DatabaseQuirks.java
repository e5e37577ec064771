package dev.etx.verification.internal.simulation.database;

/** The quirks of each supported database and set-up that show through the ports. */
public enum DatabaseQuirks {
  /** Anyone can finish a prepared branch, and its owner is none the wiser. */
  H2,
  /** A finished branch stays listed, and busy, for a moment after its rows became visible. */
  POSTGRESQL,
  /** A change is visible before the synchronous standby has it, and a promotion takes it back. */
  POSTGRESQL_WITH_STANDBY,
  /** Nobody else can finish a prepared branch while its owner's connection lives. */
  MARIADB,
  /** A commit in one phase is a prepare and then a commit, and may stop between the two. */
  MARIADB_WITH_BINARY_LOG;

  boolean isPostgreSql() {
    return this == POSTGRESQL || this == POSTGRESQL_WITH_STANDBY;
  }

  boolean isMariaDb() {
    return this == MARIADB || this == MARIADB_WITH_BINARY_LOG;
  }
}
