package dev.etx.consensus.internal.transport;

import dev.etx.appserver.internal.register.Bytes;
import dev.etx.appserver.internal.register.EventCounts;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.register.NumberRanges;
import dev.etx.appserver.internal.register.RegisterName;
import dev.etx.appserver.internal.register.Voters;
import dev.etx.consensus.internal.message.PeerMessage;
import dev.etx.consensus.internal.message.PeerMessage.Ack;
import dev.etx.consensus.internal.message.PeerMessage.Closed;
import dev.etx.consensus.internal.message.PeerMessage.Decide;
import dev.etx.consensus.internal.message.PeerMessage.Estimate;
import dev.etx.consensus.internal.message.PeerMessage.Heartbeat;
import dev.etx.consensus.internal.message.PeerMessage.Learned;
import dev.etx.consensus.internal.message.PeerMessage.Leave;
import dev.etx.consensus.internal.message.PeerMessage.Nack;
import dev.etx.consensus.internal.message.PeerMessage.Note;
import dev.etx.consensus.internal.message.PeerMessage.Propose;
import dev.etx.consensus.internal.message.PeerMessage.Stamped;
import java.util.HexFormat;
import java.util.List;
import java.util.UUID;

/** One message of each kind, with its frame in version 1. */
final class Samples {
  static final Incarnation FROM = new Incarnation(0x0102030405060708L);

  private static final Incarnation OTHER = new Incarnation(-2);
  private static final Voters VOTERS = new Voters(List.of(FROM, OTHER), 2);
  private static final UUID SUBJECT = new UUID(0x11, 0x22);
  private static final RegisterName SHARED = new RegisterName.Shared(SUBJECT, 3, VOTERS);
  private static final RegisterName ISSUED = new RegisterName.Issued(SUBJECT, 3, VOTERS);
  private static final Bytes VALUE = Bytes.of((byte) 0xCA, (byte) 0xFE);
  private static final String NAME =
      " 0000000000000011 0000000000000022 0000000000000003 22 0102030405060708 fffffffffffffffe ";

  static final List<Sample> ALL =
      List.of(
          new Sample(
              new Estimate(SHARED, 4, VALUE, -1),
              65,
              "01 00" + NAME + "00000004 00000002 cafe ffffffff"),
          new Sample(new Propose(ISSUED, 4, VALUE), 61, "02 01" + NAME + "00000004 00000002 cafe"),
          new Sample(new Ack(ISSUED, 4), 55, "03 01" + NAME + "00000004"),
          new Sample(new Nack(ISSUED, 4), 55, "04 01" + NAME + "00000004"),
          new Sample(new Decide(ISSUED, VALUE), 57, "05 01" + NAME + "00000002 cafe"),
          new Sample(new Learned(ISSUED), 51, "06 01" + NAME),
          new Sample(
              new Closed(OTHER, NumberRanges.of(0, 9)),
              37,
              "07 fffffffffffffffe 00000002 0000000000000000 0000000000000009"),
          new Sample(
              new Heartbeat(5, List.of(OTHER), List.of()),
              33,
              "08 0000000000000005 00000001 fffffffffffffffe 00000000"),
          new Sample(new Leave(), 9, "09"),
          new Sample(new Note(VALUE), 15, "0a 00000002 cafe"),
          new Sample(
              new Stamped(1, 2, 3, EventCounts.owning(OTHER.id(), 4), new Leave()),
              54,
              "0b 0000000000000001 0000000000000002 0000000000000003"
                  + " 00000001 fffffffffffffffe 0000000000000004 09"));

  private Samples() {}

  record Sample(PeerMessage message, int length, String body) {
    byte[] frame() {
      return HexFormat.of().parseHex("%08x%s%s".formatted(length, FROM, body.replace(" ", "")));
    }
  }
}
