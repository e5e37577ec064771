package dev.etx.consensus.internal.transport;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * What one side of a connection says about itself.
 *
 * @param peer the member it takes the other side for
 */
record Identity(String cluster, String member, String peer, Set<String> members) {
  static final int MAX_NAME_BYTES = 255;

  static Identity of(PeerSettings settings, String peer) {
    return new Identity(
        settings.cluster(), settings.member(), peer, new TreeSet<>(settings.members().keySet()));
  }

  byte[] encode() {
    ByteBuf out = Unpooled.buffer();
    List.of(cluster, member, peer).forEach(name -> writeName(out, name));
    out.writeByte(members.size());
    members.forEach(name -> writeName(out, name));
    return ByteBufUtil.getBytes(out);
  }

  /**
   * Bytes after the last name are signed but not read. There a later release can add, say, the list
   * that the cluster is changing to.
   */
  static Identity decode(byte[] encoded) throws Refusal {
    ByteBuf in = Unpooled.wrappedBuffer(encoded);
    try {
      Identity identity = new Identity(readName(in), readName(in), readName(in), new TreeSet<>());
      for (int left = in.readUnsignedByte(); left > 0; left--) {
        identity.members.add(readName(in));
      }
      return identity;
    } catch (IndexOutOfBoundsException e) {
      throw new Refusal(Refusal.Kind.GARBAGE, "its handshake is cut short.");
    }
  }

  /** Both sides run this check, so both can tell their operator what is wrong. */
  void requireAgreement(Identity theirs) throws Refusal {
    if (!cluster.equals(theirs.cluster)) {
      throw new Refusal(
          Refusal.Kind.CLUSTER,
          "etx.cluster is '%s' there and '%s' here. Give every member the same."
              .formatted(theirs.cluster, cluster));
    }
    if (!members.equals(theirs.members) || !members.contains(theirs.member)) {
      throw new Refusal(
          Refusal.Kind.MEMBERS,
          "etx.members names %s on '%s' and %s here. Give every member the same names."
              .formatted(theirs.members, theirs.member, members));
    }
    if (member.equals(theirs.member)) {
      throw new Refusal(
          Refusal.Kind.NAME,
          "etx.member is '%s' on both sides. Check it, and the addresses in etx.members."
              .formatted(member));
    }
    requireDialled(peer, theirs.member);
    requireDialled(theirs.peer, member);
  }

  private static void requireDialled(String dialled, String answered) throws Refusal {
    if (!dialled.equals(answered)) {
      throw new Refusal(
          Refusal.Kind.NAME,
          "'%s' was dialled and '%s' answered. Check etx.member, and the addresses in etx.members."
              .formatted(dialled, answered));
    }
  }

  private static void writeName(ByteBuf out, String name) {
    byte[] text = name.getBytes(UTF_8);
    out.writeByte(text.length).writeBytes(text);
  }

  /** Names reach the log, where a line break could forge an entry. */
  private static String readName(ByteBuf in) {
    return in.readSlice(in.readUnsignedByte()).toString(UTF_8).replaceAll("\\p{Cc}", "?");
  }
}
