package dev.etx.appserver.internal.jdbc.dialect;

/** How Etx knows that a database keeps what it acknowledges. */
public enum DurabilityMode {
  /** Its settings say so. */
  CHECKED,
  /** The operator says that its storage does, whatever its settings for syncing files are. */
  ASSUMED,
  /** It need not, as in tests. */
  WAIVED
}
