package dev.etx.appserver.internal.jdbc.dialect;

/**
 * Something that Etx needs and a database does not give.
 *
 * @param problem completes a sentence that begins with the database
 * @param mend what to run or set
 */
public record Lack(String problem, String mend) {
  /** For a server's setting, which the user of a managed service cannot change by SQL. */
  static final String WITHOUT_SUPERUSER =
      " On a managed service, set it in the provider's parameter group or database flags.";

  /** A lack that is tolerable where losing commits is. */
  static Lack ofDurability(String cause, String mend) {
    return new Lack(
        "can lose commits that it has acknowledged: " + cause,
        mend + " For tests only, etx.require-durability=false turns this check off.");
  }

  /** A setting for syncing files, which some managed services do without. */
  static Lack ofSyncing(String cause, String mend) {
    return ofDurability(
        cause,
        mend
            + " If the service is durable by other means, add this database's name to etx.assume-durable.");
  }
}
