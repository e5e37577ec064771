package dev.etx.etcd.internal.store;

import java.util.List;
import java.util.Optional;

/**
 * What a transaction found.
 *
 * @param held whether its guards held; if not, it did nothing
 * @param entries those of all its reads, in order
 */
public record TxnResult(boolean held, List<StoreEntry> entries, long clusterId, long revision) {
  public Optional<StoreEntry> find(String key) {
    return entries.stream().filter(entry -> entry.key().equals(key)).findFirst();
  }
}
