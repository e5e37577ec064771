package dev.etx.bench.internal.server;

import java.util.function.Supplier;

/** All that differs between the rivals. */
interface RivalGuarantee {
  /** Runs and commits the work, and returns the answer's body. */
  byte[] run(String key, TransferOrder order, Supplier<byte[]> work);
}
