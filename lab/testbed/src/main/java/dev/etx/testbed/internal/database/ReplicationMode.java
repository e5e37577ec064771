package dev.etx.testbed.internal.database;

/** Whether a primary's commit waits for its standby. */
public enum ReplicationMode {
  /** It waits without limit. In MariaDB this is semi-synchronous replication. */
  SYNCHRONOUS,
  ASYNCHRONOUS
}
