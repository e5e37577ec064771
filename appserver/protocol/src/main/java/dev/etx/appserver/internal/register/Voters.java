package dev.etx.appserver.internal.register;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * The incarnations that hold a register, in the order in which they coordinate its rounds.
 *
 * @param quorum a majority of the configured members, however few of them are listed
 */
public record Voters(List<Incarnation> list, int quorum) {
  /** The most members of a cluster: a branch's name, 128 bytes on MariaDB, lists them all. */
  public static final int MAX = 7;

  public Voters {
    list = List.copyOf(list);
    if (list.isEmpty() || list.size() > MAX || quorum > MAX || 2 * quorum <= list.size()) {
      throw new IllegalArgumentException(list.size() + " voters with a quorum of " + quorum);
    }
    for (int i = 1; i < list.size(); i++) {
      if (list.indexOf(list.get(i)) != i) {
        throw new IllegalArgumentException("voter " + list.get(i) + " is listed twice");
      }
    }
  }

  public Incarnation coordinator(int round) {
    return list.get(round % list.size());
  }

  public boolean contains(Incarnation incarnation) {
    return list.contains(incarnation);
  }

  /** The same voters, taking turns from the given one on. */
  public Voters startingWith(Incarnation first) {
    int start = list.indexOf(first);
    List<Incarnation> rotated = new ArrayList<>(list.subList(start, list.size()));
    rotated.addAll(list.subList(0, start));
    return new Voters(rotated, quorum);
  }

  public int encodedBytes() {
    return 1 + Long.BYTES * list.size();
  }

  /** Writes the quorum and the count as one byte, then each id. Part of the stored formats. */
  public void encode(ByteBuffer out) {
    out.put((byte) (quorum << 4 | list.size()));
    list.forEach(voter -> out.putLong(voter.id()));
  }

  /**
   * Reads what {@link #encode} wrote.
   *
   * @throws IllegalArgumentException if the bytes are too few or name no valid voters
   */
  public static Voters decode(ByteBuffer in) {
    int head = in.hasRemaining() ? Byte.toUnsignedInt(in.get()) : 0;
    int count = head & 0xF;
    if (in.remaining() < count * Long.BYTES) {
      throw new IllegalArgumentException("the list of voters is cut short");
    }
    List<Incarnation> list = new ArrayList<>(count);
    for (int i = 0; i < count; i++) {
      list.add(new Incarnation(in.getLong()));
    }
    return new Voters(list, head >> 4);
  }
}
