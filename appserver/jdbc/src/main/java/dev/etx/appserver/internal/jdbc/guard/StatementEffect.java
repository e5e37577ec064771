package dev.etx.appserver.internal.jdbc.guard;

/** What a statement may leave in its transaction, from the least to the most. */
enum StatementEffect {
  /** Nothing: it is a plain query, or changes a setting. */
  READS,
  /** It runs a routine, so only the database knows. */
  CALLS,
  /** A lock, a notification or a write that no read-only transaction is refused here. */
  KEEPS,
  WRITES;

  StatementEffect or(StatementEffect other) {
    return compareTo(other) >= 0 ? this : other;
  }
}
