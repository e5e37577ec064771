package dev.etx.dbserver.internal;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.UnaryOperator;
import org.h2.store.fs.FileBaseDefault;

/**
 * A file behind an operating system's cache. Reads see every write, also after a kill. A power cut
 * leaves what was synced, and any of the sectors and changes of size since.
 */
final class CachedFile extends FileBaseDefault {
  private static final int SECTOR_BYTES = 512;

  private final List<UnaryOperator<byte[]>> unsynced = new ArrayList<>();
  private final Steps steps;
  private byte[] cached;
  private byte[] synced;

  /** Hears of each write, truncation and sync before it happens, and may fail it. */
  interface Steps {
    void next() throws IOException;
  }

  CachedFile(byte[] content, Steps steps) {
    this.steps = steps;
    cached = content.clone();
    synced = content.clone();
  }

  /** What a power cut leaves now, given which of the unsynced changes have reached the disk. */
  byte[] afterPowerCut(BooleanSupplier reachedDisk) {
    byte[] image = synced.clone();
    for (UnaryOperator<byte[]> change : unsynced) {
      image = reachedDisk.getAsBoolean() ? change.apply(image) : image;
    }
    return image;
  }

  @Override
  public int write(ByteBuffer source, long position) throws IOException {
    steps.next();
    int length = source.remaining();
    int end = (int) position + length;
    change(image -> grown(image, end));
    while (source.hasRemaining()) {
      int at = end - source.remaining();
      byte[] sector = new byte[Math.min(source.remaining(), SECTOR_BYTES - at % SECTOR_BYTES)];
      source.get(sector);
      change(image -> ByteBuffer.wrap(grown(image, at + sector.length)).put(at, sector).array());
    }
    return length;
  }

  @Override
  protected void implTruncate(long size) throws IOException {
    steps.next();
    change(image -> Arrays.copyOf(image, (int) Math.min(size, image.length)));
  }

  /** As on Linux, a sync that fails leaves its pages in the cache and never tries them again. */
  @Override
  public void force(boolean metadata) throws IOException {
    try {
      steps.next();
    } catch (IOException e) {
      unsynced.clear();
      throw e;
    }
    synced = afterPowerCut(() -> true);
    unsynced.clear();
  }

  @Override
  public int read(ByteBuffer into, long position) {
    if (position >= cached.length) {
      return -1;
    }
    int length = Math.min(into.remaining(), cached.length - (int) position);
    into.put(cached, (int) position, length);
    return length;
  }

  @Override
  public long size() {
    return cached.length;
  }

  private void change(UnaryOperator<byte[]> change) {
    unsynced.add(change);
    cached = change.apply(cached);
  }

  private static byte[] grown(byte[] image, int length) {
    return image.length < length ? Arrays.copyOf(image, length) : image;
  }
}
