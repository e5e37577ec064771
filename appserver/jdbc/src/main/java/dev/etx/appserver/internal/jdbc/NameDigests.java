package dev.etx.appserver.internal.jdbc;

import dev.etx.appserver.internal.model.Sha256;
import dev.etx.appserver.internal.register.Incarnation;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.Arrays;

/** Digests of names, for places with no room for the names. Part of the stored formats. */
final class NameDigests {
  private NameDigests() {}

  /** The first bytes of SHA-256 over the parts, each as its UTF-8 length and then its bytes. */
  static byte[] of(int length, String... parts) {
    MessageDigest digest = Sha256.create();
    for (String part : parts) {
      byte[] text = part.getBytes(StandardCharsets.UTF_8);
      digest.update(ByteBuffer.allocate(4 + text.length).putInt(text.length).put(text).array());
    }
    return Arrays.copyOf(digest.digest(), length);
  }

  /** What an incarnation's connections to a database are marked with. */
  static long mark(String cluster, String database, Incarnation incarnation) {
    return ByteBuffer.wrap(of(Long.BYTES, cluster, database, incarnation.toString())).getLong();
  }
}
