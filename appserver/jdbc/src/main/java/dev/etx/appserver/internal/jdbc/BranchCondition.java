package dev.etx.appserver.internal.jdbc;

/** What a branch met while its handler ran, whether or not the handler caught the error. */
public enum BranchCondition {
  /** Nothing that keeps the branch from committing. */
  NONE,
  /** An error that may pass, such as a deadlock. The attempt must abort. */
  TRANSIENT,
  /** An error that would come again has ended the transaction, or the handler tried to. */
  TRANSACTION_ENDED
}
