package dev.etx.appserver.internal.jdbc;

/** A database answers, but Etx cannot safely use it until a person changes something. */
public final class DatabaseSetupException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final String problem;
  private final String mend;

  /**
   * Names the database and its properties.
   *
   * @param problem completes a sentence that begins with the database
   */
  DatabaseSetupException(DatabaseSettings database, String problem, String mend) {
    this("Database " + database.name() + " (" + database.prefix() + ".url) " + problem + ".", mend);
  }

  private DatabaseSetupException(String problem, String mend) {
    super(problem + " " + mend);
    this.problem = problem;
    this.mend = mend;
  }

  public String problem() {
    return problem;
  }

  public String mend() {
    return mend;
  }
}
