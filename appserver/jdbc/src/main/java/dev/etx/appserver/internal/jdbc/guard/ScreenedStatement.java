package dev.etx.appserver.internal.jdbc.guard;

/**
 * What is known of a handler's SQL before it runs.
 *
 * @param sets it changes a setting of the session
 * @param setsRole that setting is the role
 * @param limitsWait it says how long it will wait for a lock
 * @param needsCommit what it reads holds only if it commits: a sequence, or rows at SERIALIZABLE
 */
record ScreenedStatement(
    Permission permission,
    StatementEffect effect,
    boolean sets,
    boolean setsRole,
    boolean limitsWait,
    boolean needsCommit) {
  static final ScreenedStatement WRITE = allowed(StatementEffect.WRITES, false);
  static final ScreenedStatement SETTING = allowed(StatementEffect.READS, true);

  enum Permission {
    ALLOWED,
    /** It asks for a read-only transaction, which a branch can only imitate. */
    READ_ONLY,
    ROLLS_BACK,
    FORBIDDEN
  }

  static ScreenedStatement allowed(StatementEffect effect, boolean sets) {
    return new ScreenedStatement(Permission.ALLOWED, effect, sets, false, false, false);
  }

  static ScreenedStatement of(Permission permission) {
    return new ScreenedStatement(permission, StatementEffect.READS, false, false, false, false);
  }
}
