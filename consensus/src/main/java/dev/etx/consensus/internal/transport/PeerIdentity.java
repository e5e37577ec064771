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
 * @param next the members that the cluster is changing to, or none
 * @param port where it listens, or 0 from a release that does not say
 * @param twins the addresses of the processes that it hears under the peer's name, if there are two
 */
record PeerIdentity(
    String cluster,
    String member,
    String peer,
    Set<String> members,
    Set<String> next,
    int port,
    Set<String> twins) {
  static final int MAX_NAME_BYTES = 255;

  static PeerIdentity of(PeerSettings settings, String peer, Set<String> twins) {
    return new PeerIdentity(
        settings.cluster(),
        settings.member(),
        peer,
        new TreeSet<>(settings.members().keySet()),
        new TreeSet<>(settings.nextMembers().keySet()),
        settings.listenAddress().getPort(),
        twins);
  }

  byte[] encode() {
    ByteBuf out = Unpooled.buffer();
    List.of(cluster, member, peer).forEach(name -> writeName(out, name));
    writeNames(out, members);
    writeNames(out, next);
    writeNames(out.writeShort(port), twins);
    return ByteBufUtil.getBytes(out);
  }

  /** Bytes after the last field are signed but not read, which leaves room for later releases. */
  static PeerIdentity decode(byte[] encoded) throws PeerRefusedException {
    ByteBuf in = Unpooled.wrappedBuffer(encoded);
    try {
      return new PeerIdentity(
          readName(in),
          readName(in),
          readName(in),
          readNames(in),
          readNames(in),
          in.isReadable() ? in.readUnsignedShort() : 0,
          in.isReadable() ? readNames(in) : Set.of());
    } catch (IndexOutOfBoundsException e) {
      throw new PeerRefusedException(
          PeerRefusedException.Cause.GARBAGE, "its handshake is cut short.");
    }
  }

  /** Both sides run this check, so both can tell their operator what is wrong. */
  void requireAgreement(PeerIdentity theirs) throws PeerRefusedException {
    if (!cluster.equals(theirs.cluster)) {
      throw new PeerRefusedException(
          PeerRefusedException.Cause.CLUSTER,
          "etx.cluster is '%s' there and '%s' here. Give every member the same."
              .formatted(theirs.cluster, cluster));
    }
    requireMembers(theirs);
    if (member.equals(theirs.member)) {
      throw new PeerRefusedException(
          PeerRefusedException.Cause.NAME,
          "etx.member is '%s' on both sides. Check it, and the addresses in etx.members."
              .formatted(member));
    }
    requireDialled(peer, theirs.member);
    requireDialled(theirs.peer, member);
  }

  /** Two members' lists must be the same, or one step of a change apart. */
  private void requireMembers(PeerIdentity theirs) throws PeerRefusedException {
    if (!isFollowedBy(theirs) && !theirs.isFollowedBy(this)) {
      throw new PeerRefusedException(
          PeerRefusedException.Cause.MEMBERS,
          ("etx.members names %s on '%s' and %s here. Give every member the same names, and change"
                  + " them through etx.next-members.")
              .formatted(theirs.lists(), theirs.member, lists()));
    }
    requireListed(theirs);
    theirs.requireListed(this);
  }

  private boolean isFollowedBy(PeerIdentity later) {
    return members.equals(later.members)
        ? next.isEmpty() || next.equals(later.next)
        : next.equals(later.members);
  }

  private void requireListed(PeerIdentity other) throws PeerRefusedException {
    if (!members.contains(other.member) && !next.contains(other.member)) {
      throw new PeerRefusedException(
          PeerRefusedException.Cause.MEMBERS,
          ("etx.members names %s on '%s', without '%s'. Start a new member once all others have"
                  + " etx.next-members, and stop an old one before any drops it.")
              .formatted(lists(), member, other.member));
    }
  }

  private String lists() {
    return next.isEmpty() ? members.toString() : members + " (etx.next-members " + next + ")";
  }

  private static void requireDialled(String dialled, String answered) throws PeerRefusedException {
    if (!dialled.equals(answered)) {
      throw new PeerRefusedException(
          PeerRefusedException.Cause.NAME,
          "'%s' was dialled and '%s' answered. Check etx.member, and the addresses in etx.members."
              .formatted(dialled, answered));
    }
  }

  private static void writeName(ByteBuf out, String name) {
    byte[] text = name.getBytes(UTF_8);
    out.writeByte(text.length).writeBytes(text);
  }

  private static void writeNames(ByteBuf out, Set<String> names) {
    out.writeByte(names.size());
    names.forEach(name -> writeName(out, name));
  }

  private static Set<String> readNames(ByteBuf in) {
    Set<String> names = new TreeSet<>();
    for (int left = in.readUnsignedByte(); left > 0; left--) {
      names.add(readName(in));
    }
    return names;
  }

  /** Names reach the log, where a line break could forge an entry. */
  private static String readName(ByteBuf in) {
    return in.readSlice(in.readUnsignedByte()).toString(UTF_8).replaceAll("\\p{Cc}", "?");
  }
}
