package dev.etx.etcd.internal.fleet;

import dev.etx.etcd.internal.store.KeyRange;
import dev.etx.etcd.internal.store.KeyValueStore;
import dev.etx.etcd.internal.store.StoreEntry;
import java.util.function.Consumer;

/** A watch that resumes where it broke off. Changes that etcd has compacted away are missed. */
final class ResumingWatch {
  private static final long PAUSE_MILLIS = 100;

  private final EtcdContext context;
  private final KeyRange span;
  private final Consumer<StoreEntry> onChange;
  private final Runnable onBreak;
  private Runnable cancel = () -> {};
  private long nextRevision;

  ResumingWatch(
      EtcdContext context, KeyRange span, Consumer<StoreEntry> onChange, Runnable onBreak) {
    this.context = context;
    this.span = span;
    this.onChange = onChange;
    this.onBreak = onBreak;
  }

  void start(long fromRevision) {
    nextRevision = fromRevision;
    cancel = context.store().watch(span, fromRevision, new Listener());
  }

  void stop() {
    cancel.run();
  }

  private void resume(long oldestRevision) {
    start(Math.max(nextRevision, oldestRevision));
    onBreak.run();
  }

  private final class Listener implements KeyValueStore.Watcher {
    @Override
    public void changed(StoreEntry entry) {
      context
          .inputs()
          .whileAlive(
              () -> {
                nextRevision = entry.revision() + 1;
                onChange.accept(entry);
              });
    }

    @Override
    public void ended(long oldestRevision) {
      context
          .inputs()
          .whileAlive(() -> context.scheduler().after(PAUSE_MILLIS, () -> resume(oldestRevision)));
    }
  }
}
