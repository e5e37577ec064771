package dev.etx.appserver.internal.model;

import dev.etx.appserver.internal.register.Bytes;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.UUID;

/**
 * What a client wants done once.
 *
 * @param id see {@link #id(String, String, String)}
 * @param key the client's key, kept in the receipt for operators
 * @param fingerprint a digest of what is asked, at most 32 bytes; empty matches any
 * @param home the database whose receipt holds the answer
 * @param fresh the client says that it has never sent this key; only ever used to save time
 */
public record Request(UUID id, String key, Bytes fingerprint, String home, boolean fresh) {
  /**
   * The first 128 bits of SHA-256 over the three parts, each as its UTF-8 length in four bytes and
   * then its UTF-8 bytes. Stored in receipts and branch names, so it never changes.
   */
  public static UUID id(String cluster, String caller, String key) {
    var digest = Sha256.create();
    for (String part : new String[] {cluster, caller, key}) {
      byte[] text = part.getBytes(StandardCharsets.UTF_8);
      digest.update(ByteBuffer.allocate(Integer.BYTES).putInt(text.length).array());
      digest.update(text);
    }
    ByteBuffer hash = ByteBuffer.wrap(digest.digest());
    return new UUID(hash.getLong(), hash.getLong());
  }

  /** Whether this asks the same as the request that left this fingerprint. */
  public boolean matches(Bytes other) {
    return fingerprint.length() == 0 || other.length() == 0 || fingerprint.equals(other);
  }

  /** What its home is to remember, given this answer. */
  public Receipt.Stored stored(FinalAnswer answer) {
    return new Receipt.Stored(key, fingerprint, answer);
  }

  /** Never shows the key, which is a user's text. */
  @Override
  public String toString() {
    return id.toString();
  }
}
