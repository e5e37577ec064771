package dev.etx.appserver.internal.jdbc.dialect;

/**
 * Something that Etx needs and a database does not give.
 *
 * @param problem completes a sentence that begins with the database
 * @param mend what to run or set
 */
public record Lack(String problem, String mend) {
  /** A lack that is tolerable where losing commits is. */
  static Lack ofDurability(String cause, String mend) {
    return new Lack(
        "can lose commits that it has acknowledged: " + cause,
        mend + " For tests only, etx.require-durability=false turns this check off.");
  }
}
