package dev.etx.appserver.internal.watch.feed;

/**
 * What an event is. All from {@code STARTED} to {@code SETTLED} have an attempt. A detail is the
 * name of an enum's constant unless said otherwise, and a fault is a {@link FailureDetail}. The
 * order is part of the notes' format.
 */
public enum EventKind {
  /** A call arrived. Has the key; the detail is EXECUTE, OUTCOME or CANCEL. */
  RECEIVED,
  /** The call got a result. Has the key; the detail is an outcome, a reason or a kind of result. */
  ANSWERED,
  /** The call got a stored answer. Has the key; the detail is the outcome. */
  REPLAYED,
  /** This server won the owner register, and its handler starts. Has the key. */
  STARTED,
  /** The handler ran SQL in the database. Recorded when it returns, just before COMPUTED. */
  SQL,
  /** The handler returned. The detail is COMMIT, REFUSED, FAILED, DEFER or a fault. */
  COMPUTED,
  /** Prepare was sent to the database. */
  PREPARE,
  /** The database voted. The detail is YES or a fault. */
  VOTE,
  /** A verdict, the detail, is being written to the decision register. */
  PROPOSED,
  /** The decision register returned the verdict in the detail. */
  DECIDED,
  /** Commit was sent to the database, for a prepared branch, by its owner or by anyone else. */
  COMMIT,
  /** Commit was sent to the database for a branch that was not prepared. */
  COMMIT_ONE_PHASE,
  /** Rollback was sent to the database, by the owner or by anyone else. */
  ROLLBACK,
  /** An answer without work was sent to the database. The detail is its outcome. */
  STORE,
  /** The database replied to one of the four above. The detail is OK or a fault. */
  ACK,
  /** The attempt's receipt was read in the database. */
  FOUND,
  /** The database listed a branch of another owner as prepared, and this server acts on that. */
  IN_DOUBT,
  /** The owner gave up the attempt. The detail is a fault. */
  ABORTED,
  /** Another owner's branch in the database was finished. The detail is the verdict. */
  CLEANED,
  SEALED,
  /** A person finished the branch in the database against the decision. */
  FINISHED_BY_HAND,
  /** The receipts gave the verdict in the detail. */
  SETTLED,
  /** The peer is no longer trusted. The detail is its member's name. */
  SUSPECTED,
  /** The peer is trusted. The detail is its member's name. */
  TRUSTED,
  /** The peer was fenced in the database. */
  FENCED,
  /** The peer is fenced everywhere, has no branch left, and is forgotten. */
  RETIRED
}
