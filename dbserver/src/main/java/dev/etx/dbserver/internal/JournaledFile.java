package dev.etx.dbserver.internal;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.util.Map;
import java.util.TreeMap;
import org.h2.store.fs.FileBaseDefault;

/**
 * A database file as H2 sees it. Writes go to a journal and reach the file itself only at a
 * checkpoint, so that the server, not H2, chooses the states that a crash can leave.
 */
final class JournaledFile extends FileBaseDefault {
  /** H2 writes whole blocks of this size. */
  static final int BLOCK_BYTES = 4096;

  private final FileChannel file;
  private final RedoJournal journal;
  private final Runnable onClose;

  /** The offset in the journal of each block that is newer there than in the file. */
  private final TreeMap<Long, Long> newer = new TreeMap<>();

  private long size;
  private volatile long changes;

  private JournaledFile(FileChannel file, RedoJournal journal, Runnable onClose) {
    this.file = file;
    this.journal = journal;
    this.onClose = onClose;
  }

  /** Brings the file to the last state that its journal sealed. */
  static JournaledFile recover(FileChannel file, FileChannel journal, Runnable onClose)
      throws IOException {
    JournaledFile opened = new JournaledFile(file, new RedoJournal(journal), onClose);
    opened.size = file.size();
    for (RedoJournal.Sealed sealed : opened.journal.recover()) {
      sealed.writes().forEach(opened::note);
      opened.resize(sealed.fileSize());
    }
    opened.checkpoint(0);
    return opened;
  }

  /** Grows with each write. */
  long changes() {
    return changes;
  }

  synchronized long journalBytes() {
    return journal.usedBytes();
  }

  /** Makes the present state the one that a crash leaves, once {@link #sync} has returned. */
  synchronized void seal() throws IOException {
    journal.seal(size);
  }

  void sync() throws IOException {
    journal.sync();
  }

  /** Moves the journal into the file. Every write so far must be sealed and synced. */
  synchronized void checkpoint(long keepJournalBytes) throws IOException {
    for (Map.Entry<Long, Long> block : newer.entrySet()) {
      ByteBuffer bytes = journal.read(block.getValue(), BLOCK_BYTES);
      while (bytes.hasRemaining()) {
        file.write(bytes, block.getKey() + bytes.position());
      }
    }
    file.truncate(size);
    file.force(false);
    newer.clear();
    journal.reset(keepJournalBytes);
  }

  @Override
  public synchronized int write(ByteBuffer bytes, long position) throws IOException {
    if (position % BLOCK_BYTES != 0 || bytes.remaining() % BLOCK_BYTES != 0) {
      throw new IOException("H2 wrote part of a block, which the journal cannot hold");
    }
    RedoJournal.Write write = journal.append(position, bytes);
    note(write);
    resize(Math.max(size, position + write.length()));
    return write.length();
  }

  /** Reads up to the end of one block. */
  @Override
  public synchronized int read(ByteBuffer into, long position) throws IOException {
    if (position >= size) {
      return -1;
    }
    int within = (int) (position % BLOCK_BYTES);
    int length = Math.min(into.remaining(), BLOCK_BYTES - within);
    Long offset = newer.get(position - within);
    if (offset != null) {
      into.put(journal.read(offset + within, length));
      return length;
    }
    int read = file.read(into.slice(into.position(), length), position);
    into.position(into.position() + Math.max(0, read));
    return read;
  }

  @Override
  public synchronized long size() {
    return size;
  }

  @Override
  protected synchronized void implTruncate(long newSize) {
    resize(Math.min(size, newSize));
  }

  @Override
  public FileLock tryLock(long position, long length, boolean shared) throws IOException {
    return file.tryLock(position, length, shared);
  }

  @Override
  protected void implCloseChannel() throws IOException {
    onClose.run();
    journal.close();
    file.close();
  }

  private void note(RedoJournal.Write write) {
    for (int done = 0; done < write.length(); done += BLOCK_BYTES) {
      newer.put(write.position() + done, write.offset() + done);
    }
  }

  private synchronized void resize(long newSize) {
    newer.tailMap(newSize).clear();
    size = newSize;
    changes = changes + 1;
  }
}
