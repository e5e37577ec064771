package dev.etx.testbed.internal.cluster;

/** Where a transfer between east and west can be stopped. */
public enum TransferStep {
  /** The handler is about to write its entry in west. Nothing is prepared. */
  COMPUTING,
  /** East is prepared. West's prepare is on its way. */
  PREPARING,
  /** Both are prepared and the owner has not heard so, so nothing is decided. */
  PREPARED,
  /** Commit is decided, and on its way to both databases. */
  DECIDED,
  /** East, the home, has committed. West's commit is on its way. */
  EAST_COMMITTED,
  /** West has committed. East's commit is on its way. */
  WEST_COMMITTED,
  /** Both have committed and the owner has not heard so, so it has not answered. */
  COMMITTED
}
