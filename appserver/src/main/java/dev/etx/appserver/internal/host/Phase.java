package dev.etx.appserver.internal.host;

import java.util.Locale;

/** The stretches into which a request's time is divided. */
enum Phase {
  /** Reading or storing a receipt outside any branch. */
  RECEIPT,
  /** Writing the owner register, or waiting for an attempt that won it. */
  OWN,
  /** Waiting for a turn at the connection pools. */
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
