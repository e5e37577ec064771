package dev.etx.appserver.internal.register;

import java.util.HexFormat;

/** One life of a member. A restart draws a new random id and remembers nothing. */
public record Incarnation(long id) implements Comparable<Incarnation> {
  @Override
  public int compareTo(Incarnation other) {
    return Long.compareUnsigned(id, other.id);
  }

  @Override
  public String toString() {
    return HexFormat.of().toHexDigits(id);
  }
}
