package dev.etx.dbserver.internal;

import java.io.IOException;
import java.util.concurrent.locks.ReentrantLock;
import org.h2.engine.Database;
import org.h2.mvstore.MVStore;
import org.jspecify.annotations.Nullable;

/**
 * Keeps every answer of one database back until all that it could show is on disk.
 *
 * <p>Syncing H2's writes would not be enough. H2 shows a commit to other sessions before it writes
 * it. It also saves its tables and undo logs one after another while other sessions change them, so
 * what it writes may hold half a transaction. Here a state is sealed only if nothing moved while it
 * was saved, and answers that wait together share one sync.
 */
final class DurabilityBarrier {
  private static final long JOURNAL_BYTES = 8 << 20;
  private static final int TARGET_FILL_PERCENT = 70;
  private static final int COMPACT_BYTES = 4 << 20;

  private final MVStore store;
  private final JournaledFile file;
  private final RequestGate gate;
  private final ReentrantLock storeLock;
  private final Runnable writeHeader;
  private final H2Internals.Committing commits;
  private final ReentrantLock syncLock = new ReentrantLock();
  private volatile Progress synced = new Progress(-1, -1);

  /** How far the database has come, by two counts that only grow. */
  private record Progress(long fileChanges, long commitSteps) {
    boolean covers(Progress other) {
      return fileChanges >= other.fileChanges && commitSteps >= other.commitSteps;
    }
  }

  DurabilityBarrier(Database database, JournaledFile file, RequestGate gate) {
    this.file = file;
    this.gate = gate;
    store = database.getStore().getMvStore();
    storeLock = H2Internals.storeLock(store);
    writeHeader = H2Internals.headerWriter(store);
    commits = new H2Internals.Committing(database.getStore().getTransactionStore());
  }

  /** Returns once every commit, prepare and rollback so far would survive a power cut. */
  void awaitSynced() throws IOException, InterruptedException {
    // A client may have set WRITE_DELAY, which makes H2 write late and from other threads.
    store.setAutoCommitDelay(0);
    Progress needed = progress();
    if (synced.covers(needed)) {
      return;
    }
    syncLock.lock();
    try {
      if (!synced.covers(needed)) {
        sealAndSync(file.journalBytes() > JOURNAL_BYTES ? this::compact : null);
      }
    } finally {
      syncLock.unlock();
    }
  }

  /** Leaves the database file complete without its journal, and lets nothing more be sealed. */
  @SuppressWarnings("LockNotBeforeTry") // The process is about to end.
  void finish() throws IOException, InterruptedException {
    syncLock.lock();
    sealAndSync(() -> file.checkpoint(0));
  }

  private void sealAndSync(@Nullable Checkpoint checkpoint)
      throws IOException, InterruptedException {
    Progress sealed;
    gate.close();
    try {
      // Only a statement that was already running can be in the way, and it will end.
      for (int tries = 0; (sealed = trySeal(checkpoint)) == null; tries++) {
        Thread.sleep(Math.min(tries, 100));
      }
    } finally {
      gate.open();
    }
    if (checkpoint == null) {
      file.sync();
    }
    synced = sealed;
  }

  private @Nullable Progress trySeal(@Nullable Checkpoint checkpoint) throws IOException {
    storeLock.lock();
    try {
      long stepsBefore = commits.steps();
      if (commits.isAnyUnderWay()) {
        return null;
      }
      store.commit();
      if (store.hasUnsavedChanges() || commits.steps() != stepsBefore) {
        return null;
      }
      if (store.isClosed() || store.getPanicException() != null) {
        throw new IOException("H2 has stopped writing", store.getPanicException());
      }
      // H2 leaves its header a chunk behind, and its recovery may then miss the newest chunks.
      writeHeader.run();
      file.seal();
      Progress sealed = new Progress(file.changes(), stepsBefore);
      if (checkpoint != null) {
        file.sync();
        checkpoint.run();
      }
      return sealed;
    } finally {
      storeLock.unlock();
    }
  }

  /** Moves the few live pages out of old chunks, so that H2 can use their space again. */
  private void compact() throws IOException {
    file.checkpoint(2 * JOURNAL_BYTES);
    store.compact(TARGET_FILL_PERCENT, COMPACT_BYTES);
  }

  private Progress progress() {
    return new Progress(file.changes(), commits.steps());
  }

  /** Runs while everything is sealed and H2 cannot write. */
  private interface Checkpoint {
    void run() throws IOException;
  }
}
