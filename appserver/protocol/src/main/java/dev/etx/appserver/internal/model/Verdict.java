package dev.etx.appserver.internal.model;

/** What becomes of all of an attempt's branches. */
public enum Verdict {
  COMMIT,
  ABORT
}
