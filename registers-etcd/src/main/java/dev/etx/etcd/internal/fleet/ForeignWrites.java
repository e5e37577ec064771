package dev.etx.etcd.internal.fleet;

import dev.etx.etcd.internal.store.StoreEntry;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tells the operator of keys and values under the prefix that Etx cannot have written. */
final class ForeignWrites {
  private static final Logger LOG = LoggerFactory.getLogger(ForeignWrites.class);
  private static final long QUIET_MILLIS = 60_000;
  private static final int MAX_KEY_CHARACTERS = 600;

  private final EtcdContext context;
  private long nextWarningMillis;

  ForeignWrites(EtcdContext context) {
    this.context = context;
    nextWarningMillis = context.nowMillis();
  }

  /** For an entry that is no register, and so can be passed over. */
  void ignore(StoreEntry entry) {
    if (context.nowMillis() >= nextWarningMillis) {
      nextWarningMillis = context.nowMillis() + QUIET_MILLIS;
      LOG.warn("Ignoring {}", describe(entry));
    }
  }

  static String describe(StoreEntry entry) {
    String key = entry.key().substring(0, Math.min(entry.key().length(), MAX_KEY_CHARACTERS));
    return ("the etcd key '%s', whose name or value is not what Etx wrote. Let nothing else write"
            + " under etx.etcd.prefix, and delete that key if it stays")
        .formatted(key.replaceAll("[^ -~]", "?"));
  }
}
