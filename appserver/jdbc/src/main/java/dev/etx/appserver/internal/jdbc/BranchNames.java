package dev.etx.appserver.internal.jdbc;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.register.Bytes;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Base64;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The names of one cluster's branches in one database: "etx1_" and then, in base64url, six bytes
 * for the cluster, four for the database, and the attempt. That is at most 127 characters. Every
 * later format must begin the same way up to the cluster, so that it is known for one's own.
 */
final class BranchNames {
  private static final String PREFIX = "etx1_";
  private static final Pattern ANY_FORMAT = Pattern.compile("etx([1-9][0-9]{0,3})_(.{8})");
  private static final int CLUSTER_BYTES = 6;
  private static final int DATABASE_BYTES = 4;
  private static final Base64.Encoder BASE64 = Base64.getUrlEncoder().withoutPadding();

  /** What a name in the list of prepared branches stands for. */
  sealed interface Reading {
    record Ours(Attempt attempt) implements Reading {}

    /** Of other software, another cluster, or another database on the same server. */
    record Foreign() implements Reading {}

    /** Of this cluster, but in a newer format or damaged. */
    record Unreadable() implements Reading {}
  }

  private final String clusterText;
  private final byte[] tags;

  /**
   * Computes the tags.
   *
   * @param schema keeps apart two deployments that use the same names on one MariaDB server
   */
  BranchNames(String cluster, String database, String schema) {
    byte[] clusterTag = NameDigests.of(CLUSTER_BYTES, cluster);
    this.clusterText = BASE64.encodeToString(clusterTag);
    this.tags =
        ByteBuffer.allocate(CLUSTER_BYTES + DATABASE_BYTES)
            .put(clusterTag)
            .put(NameDigests.of(DATABASE_BYTES, database, schema))
            .array();
  }

  String name(Attempt attempt) {
    Bytes id = attempt.encode();
    ByteBuffer bytes = ByteBuffer.allocate(tags.length + id.length()).put(tags).put(id.buffer());
    return PREFIX + BASE64.encodeToString(bytes.array());
  }

  Reading read(String name) {
    Matcher head = ANY_FORMAT.matcher(name);
    if (!head.lookingAt() || !head.group(2).equals(clusterText)) {
      return new Reading.Foreign();
    }
    if (!name.startsWith(PREFIX)) {
      return new Reading.Unreadable();
    }
    try {
      byte[] bytes = Base64.getUrlDecoder().decode(name.substring(PREFIX.length()));
      if (bytes.length < tags.length) {
        return new Reading.Unreadable();
      }
      if (!Arrays.equals(bytes, 0, tags.length, tags, 0, tags.length)) {
        return new Reading.Foreign();
      }
      Attempt attempt =
          Attempt.decode(Bytes.of(Arrays.copyOfRange(bytes, tags.length, bytes.length)));
      // The decoder forgives padding and spare bits, but a branch is finished by its exact name.
      return name(attempt).equals(name) ? new Reading.Ours(attempt) : new Reading.Unreadable();
    } catch (IllegalArgumentException e) {
      return new Reading.Unreadable();
    }
  }
}
