package dev.etx.bench.internal.server;

import java.util.function.Supplier;

/** All that differs between the rivals. */
interface Guarantee {
  /** Runs and commits the work, and returns the answer's body. */
  byte[] run(String key, Order order, Supplier<byte[]> work);
}
