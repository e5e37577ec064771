package dev.etx.etcd.internal.fleet;

import dev.etx.etcd.internal.store.TxnOperation;
import dev.etx.etcd.internal.store.TxnResult;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Function;

/** Work off the request path: many items to a transaction, one at a time, until each is done. */
final class BatchWriter<T> {
  /** etcd takes 128 operations, counting those inside the largest nested one. */
  private static final int MAX_ITEMS = 100;

  private final LeaseSession session;
  private final Function<List<T>, List<TxnOperation>> operations;
  private final BiConsumer<List<T>, TxnResult> done;
  private final Set<T> waiting = new LinkedHashSet<>();
  private boolean sending;

  BatchWriter(
      LeaseSession session,
      Function<List<T>, List<TxnOperation>> operations,
      BiConsumer<List<T>, TxnResult> done) {
    this.session = session;
    this.operations = operations;
    this.done = done;
  }

  void add(T item) {
    waiting.add(item);
  }

  void send() {
    if (sending || waiting.isEmpty()) {
      return;
    }
    List<T> batch = waiting.stream().limit(MAX_ITEMS).toList();
    batch.forEach(waiting::remove);
    sending = true;
    session.transact(
        operations.apply(batch),
        applied -> {
          sending = false;
          done.accept(batch, applied);
          if (batch.size() == MAX_ITEMS) {
            send();
          }
        },
        () -> {
          sending = false;
          waiting.addAll(batch);
        });
  }
}
