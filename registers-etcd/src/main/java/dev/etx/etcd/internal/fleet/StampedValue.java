package dev.etx.etcd.internal.fleet;

import dev.etx.appserver.internal.register.Bytes;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Objects;

/** A stored value: its content's length in four bytes, the content, and the writer's stamp. */
record StampedValue(Bytes content, Bytes stamp) {
  Bytes encode() {
    ByteBuffer out = ByteBuffer.allocate(Integer.BYTES + content.length() + stamp.length());
    return Bytes.of(out.putInt(content.length()).put(content.buffer()).put(stamp.buffer()).array());
  }

  /** Whether a stored value has this form, with content of at least so many bytes. */
  static boolean isWellFormed(Bytes stored, int minContentBytes) {
    int room = stored.length() - Integer.BYTES;
    int contentBytes = room < 0 ? -1 : stored.buffer().getInt();
    return contentBytes >= minContentBytes && contentBytes <= room;
  }

  static StampedValue decode(Bytes stored) {
    byte[] all = stored.toArray();
    int end = Integer.BYTES + stored.buffer().getInt();
    Objects.checkFromToIndex(Integer.BYTES, end, all.length);
    return new StampedValue(
        Bytes.of(Arrays.copyOfRange(all, Integer.BYTES, end)),
        Bytes.of(Arrays.copyOfRange(all, end, all.length)));
  }

  /** Big-endian, so that etcd orders these as numbers. */
  static Bytes number(long number) {
    return Bytes.of(ByteBuffer.allocate(Long.BYTES).putLong(number).array());
  }
}
