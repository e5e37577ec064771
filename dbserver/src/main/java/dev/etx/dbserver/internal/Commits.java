package dev.etx.dbserver.internal;

import java.lang.reflect.Field;
import java.util.BitSet;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import org.h2.mvstore.tx.TransactionStore;

/** Watches the set of committing transactions, whose changes H2 already shows to all. */
final class Commits {
  private final AtomicReference<?> committing;
  private final Field version;
  private final Field bits;

  Commits(TransactionStore transactions) {
    committing =
        (AtomicReference<?>)
            H2Internals.get(TransactionStore.class, "committingTransactions", transactions);
    version = H2Internals.find(set().getClass(), "version");
    bits = H2Internals.find(set().getClass(), "bits");
  }

  /** Grows when a commit starts and when it ends. */
  long steps() {
    return (Long) H2Internals.get(version, set());
  }

  boolean isAnyUnderWay() {
    return !BitSet.valueOf((long[]) H2Internals.get(bits, set())).isEmpty();
  }

  private Object set() {
    return Objects.requireNonNull(committing.get());
  }
}
