package dev.etx.appserver.internal.spi;

/** What a client can ask of a node. */
public enum RequestOperation {
  EXECUTE,
  OUTCOME,
  CANCEL
}
