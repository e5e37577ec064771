package dev.etx.verification.internal.simulation.database;

/** The quirks of each supported database that show through the ports. */
public enum Product {
  /** Anyone can finish a prepared branch, and its owner is none the wiser. */
  H2,
  /** A finished branch stays listed, and busy, for a moment after its rows became visible. */
  POSTGRESQL,
  /** Nobody else can finish a prepared branch while its owner's connection lives. */
  MARIADB
}
