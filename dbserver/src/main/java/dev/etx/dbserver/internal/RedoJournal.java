package dev.etx.dbserver.internal;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.zip.CRC32C;

/**
 * A redo log of writes to one file. Writes count only once a seal follows them, so a crash at any
 * moment leaves exactly a sealed state. Not thread-safe, except for {@link #sync}.
 *
 * <p>The header is a magic number, a version and a salt. A record is a 64-bit position, a 32-bit
 * length and that many bytes. A seal has the length -1, the file's size for its position, and a
 * checksum of the salt and every record so far.
 */
final class RedoJournal implements AutoCloseable {
  private static final int MAGIC = 0x4554584A; // "ETXJ"
  private static final int VERSION = 1;
  private static final int HEADER_BYTES = 16;
  private static final int HEAD_BYTES = Long.BYTES + Integer.BYTES;
  private static final int SEAL = -1;
  private static final int REWRITE_BYTES = 1 << 20;

  /** A write whose bytes lie at an offset of the journal. */
  record Write(long position, int length, long offset) {}

  /** The writes between two seals, and the file's size after them. */
  record Sealed(List<Write> writes, long fileSize) {}

  private final FileChannel channel;
  private final CRC32C checksum = new CRC32C();
  private final Random salts = new SecureRandom();
  private long end = HEADER_BYTES;

  RedoJournal(FileChannel channel) {
    this.channel = channel;
  }

  /**
   * Reads what an earlier process sealed, and makes sure that it is on disk. {@link #reset} must
   * come before the next append.
   */
  List<Sealed> recover() throws IOException {
    List<Sealed> recovered = new ArrayList<>();
    long size = channel.size();
    if (size < HEADER_BYTES || (size == HEADER_BYTES && lacksHeader())) {
      return recovered;
    }
    ByteBuffer header = summed(0, HEADER_BYTES);
    if (header.getInt() != MAGIC || header.getInt() != VERSION) {
      throw new IOException("its journal has another format. Use the release that wrote it");
    }
    List<Write> writes = new ArrayList<>();
    long sealedBytes = 0;
    for (long at = HEADER_BYTES; at + HEAD_BYTES + Integer.BYTES <= size; ) {
      ByteBuffer head = summed(at, HEAD_BYTES);
      long position = head.getLong();
      int length = head.getInt();
      at += HEAD_BYTES;
      if (length == SEAL && read(at, Integer.BYTES).getInt() == (int) checksum.getValue()) {
        recovered.add(new Sealed(writes, position));
        writes = new ArrayList<>();
        at += Integer.BYTES;
        sealedBytes = at;
      } else if (length > 0 && length <= size - at) {
        summed(at, length);
        writes.add(new Write(position, length, at));
        at += length;
      } else {
        break;
      }
    }
    rewriteAndSync(sealedBytes);
    return recovered;
  }

  Write append(long position, ByteBuffer bytes) throws IOException {
    int length = bytes.remaining();
    ByteBuffer record = ByteBuffer.allocate(HEAD_BYTES + length);
    checksum.update(record.putLong(position).putInt(length).put(bytes).array());
    writeAtEnd(record);
    return new Write(position, length, end - length);
  }

  void seal(long fileSize) throws IOException {
    ByteBuffer record = ByteBuffer.allocate(HEAD_BYTES + Integer.BYTES);
    checksum.update(record.putLong(fileSize).putInt(SEAL).array(), 0, HEAD_BYTES);
    writeAtEnd(record.putInt((int) checksum.getValue()));
  }

  void sync() throws IOException {
    channel.force(false);
  }

  /**
   * Starts afresh under a new salt, which voids the old records. Their space is kept up to a limit,
   * because syncing a file that does not grow is cheaper.
   */
  void reset(long keepBytes) throws IOException {
    ByteBuffer header = ByteBuffer.allocate(HEADER_BYTES);
    checksum.reset();
    checksum.update(header.putInt(MAGIC).putInt(VERSION).putLong(salts.nextLong()).array());
    end = 0;
    writeAtEnd(header);
    // Otherwise a crash could find the old salt and only the first of its records.
    sync();
    channel.truncate(Math.max(end, keepBytes));
  }

  long usedBytes() {
    return end;
  }

  ByteBuffer read(long offset, int length) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(length);
    while (bytes.hasRemaining()) {
      if (channel.read(bytes, offset + bytes.position()) < 0) {
        throw new IOException("the journal is cut short");
      }
    }
    return bytes.flip();
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }

  /**
   * What was read may be in the operating system's cache alone, since its writer was killed before
   * its sync. If that sync failed, the cache takes those pages for written, and a sync by itself
   * would skip them.
   */
  private void rewriteAndSync(long bytes) throws IOException {
    end = 0;
    while (end < bytes) {
      ByteBuffer piece = read(end, (int) Math.min(REWRITE_BYTES, bytes - end));
      writeAtEnd(piece.position(piece.limit()));
    }
    sync();
  }

  /** A power cut at the first start can leave the header's length without its bytes. */
  private boolean lacksHeader() throws IOException {
    return read(0, HEADER_BYTES).equals(ByteBuffer.allocate(HEADER_BYTES));
  }

  private ByteBuffer summed(long offset, int length) throws IOException {
    ByteBuffer bytes = read(offset, length);
    checksum.update(bytes.duplicate());
    return bytes;
  }

  private void writeAtEnd(ByteBuffer record) throws IOException {
    record.flip();
    while (record.hasRemaining()) {
      end += channel.write(record, end);
    }
  }
}
