package dev.etx.appserver.internal.spi;

import java.util.Locale;

/** Where a cluster keeps its registers. */
public enum RegisterMode {
  /** In the memory of its members. */
  CONSENSUS,
  /** In etcd. */
  ETCD;

  /** As {@code etx.registers} spells it. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
