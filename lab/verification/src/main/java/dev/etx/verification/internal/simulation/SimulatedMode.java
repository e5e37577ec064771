package dev.etx.verification.internal.simulation;

/** How the servers of a run know of each other. */
public enum SimulatedMode {
  CONSENSUS,
  ETCD,
  /** With no list. */
  REPLICAS
}
