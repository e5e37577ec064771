package dev.etx.appserver.internal.jdbc.dialect;

/**
 * Something that Etx needs and a database does not give.
 *
 * @param problem completes a sentence that begins with the database
 * @param fix what to run or set
 */
public record SetupProblem(String problem, String fix) {
  /** For a server's setting, which the user of a managed service cannot change by SQL. */
  static final String WITHOUT_SUPERUSER =
      " On a managed service, set it in the provider's parameter group or database flags.";

  /** A problem that is tolerable where losing commits is. */
  static SetupProblem ofDurability(String cause, String fix) {
    return new SetupProblem(
        "can lose commits that it has acknowledged: " + cause,
        fix + " For tests only, etx.require-durability=false turns this check off.");
  }

  /** A setting for syncing files, which some managed services do without. */
  static SetupProblem ofSyncing(String cause, String fix) {
    return ofDurability(
        cause,
        fix
            + " If the service is durable by other means, add this database's name to etx.assume-durable.");
  }
}
