package dev.etx.verification.internal.simulation.server;

/** What a client can ask of a server about a request. */
public enum Route {
  EXECUTE,
  OUTCOME,
  CANCEL
}
