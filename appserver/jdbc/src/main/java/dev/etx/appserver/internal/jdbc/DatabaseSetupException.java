package dev.etx.appserver.internal.jdbc;

/** A database answers, but Etx cannot safely use it until a person changes something. */
public final class DatabaseSetupException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final String problem;
  private final String fix;

  /**
   * Names the database and its properties.
   *
   * @param problem completes a sentence that begins with the database
   */
  DatabaseSetupException(DatabaseSettings database, String problem, String fix) {
    this(
        "Database " + database.name() + " (" + database.setting("url") + ") " + problem + ".",
        database.prefix().contains(" ")
            ? fix
                + " If that bean is meant to stay outside exactly-once requests, add its name to etx.independent-beans."
            : fix);
  }

  private DatabaseSetupException(String problem, String fix) {
    super(problem + " " + fix);
    this.problem = problem;
    this.fix = fix;
  }

  public String problem() {
    return problem;
  }

  public String fix() {
    return fix;
  }
}
