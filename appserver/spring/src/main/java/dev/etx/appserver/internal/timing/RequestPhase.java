package dev.etx.appserver.internal.timing;

import java.util.Locale;

/** The stretches into which a request's time is divided. */
public enum RequestPhase {
  /** Reading or storing a receipt outside any branch. */
  RECEIPT,
  /** Writing the owner register, or waiting for an attempt that won it. */
  OWN,
  /** Waiting for a slot at the connection pools. */
  QUEUE,
  HANDLER,
  PREPARE,
  /** Writing the decision register. */
  DECIDE,
  COMMIT,
  ROLLBACK;

  private final String label = name().toLowerCase(Locale.ROOT);

  String label() {
    return label;
  }
}
