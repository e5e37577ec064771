package dev.etx.etcd.internal.store;

import dev.etx.appserver.internal.register.Bytes;

/** A key, and the revision at which it was last written. */
public record StoreEntry(String key, Bytes value, long lease, long revision) {}
