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
import io.netty.buffer.ByteBuf;
import java.util.List;
import java.util.UUID;

/** Reads what {@link MessageWriter} wrote, and refuses everything else. */
final class MessageReader {
  private final ByteBuf in;

  private MessageReader(ByteBuf in) {
    this.in = in;
  }

  /** Moves each whole frame of the stream to the batch. An empty frame only shows life. */
  static void readAll(ByteBuf stream, List<MessageEnvelope> batch) throws PeerRefusedException {
    ByteBuf frame;
    while ((frame = FrameCodec.next(stream, FrameCodec.MAX_BYTES)) != null) {
      if (frame.isReadable()) {
        batch.add(new MessageReader(frame).envelope());
      }
    }
  }

  private MessageEnvelope envelope() throws PeerRefusedException {
    try {
      MessageEnvelope envelope = new MessageEnvelope(incarnation(), stampedOrBare());
      require(!in.isReadable(), "bytes follow the message");
      return envelope;
    } catch (IllegalArgumentException | IndexOutOfBoundsException e) {
      String flaw = e instanceof IllegalArgumentException ? e.getMessage() : "it is cut short";
      throw new PeerRefusedException(
          PeerRefusedException.Cause.GARBAGE, "it sent a malformed frame: " + flaw + ".");
    }
  }

  private PeerMessage stampedOrBare() {
    byte type = in.readByte();
    if (type != MessageWriter.STAMPED) {
      return message(type);
    }
    long colour = in.readLong();
    long sequence = in.readLong();
    long events = in.readLong();
    require(colour >= 0 && sequence > 0 && events >= 0, "its stamp is out of range");
    EventCounts past = EventCounts.owning(longs(2 * count(2 * Long.BYTES)));
    return new Stamped(colour, sequence, events, past, message(in.readByte()));
  }

  private PeerMessage message(byte type) {
    return switch (type) {
      case MessageWriter.ESTIMATE -> estimate();
      case MessageWriter.PROPOSE -> new Propose(name(), round(), bytes());
      case MessageWriter.ACK -> new Ack(name(), round());
      case MessageWriter.NACK -> new Nack(name(), round());
      case MessageWriter.DECIDE -> new Decide(name(), bytes());
      case MessageWriter.LEARNED -> new Learned(name());
      case MessageWriter.CLOSED -> new Closed(incarnation(), ranges());
      case MessageWriter.HEARTBEAT -> new Heartbeat(in.readLong(), incarnations(), incarnations());
      case MessageWriter.LEAVE -> new Leave();
      case MessageWriter.NOTE -> new Note(bytes());
      default -> throw new IllegalArgumentException("its type is unknown");
    };
  }

  private Estimate estimate() {
    Estimate estimate = new Estimate(name(), round(), bytes(), in.readInt());
    require(estimate.timestamp() >= -1, "its timestamp is out of range");
    return estimate;
  }

  private RegisterName name() {
    byte kind = in.readByte();
    UUID subject = new UUID(in.readLong(), in.readLong());
    long number = in.readLong();
    Voters voters = Voters.decode(in.nioBuffer());
    in.skipBytes(voters.encodedBytes());
    return switch (kind) {
      case MessageWriter.SHARED -> new RegisterName.Shared(subject, number, voters);
      case MessageWriter.ISSUED -> new RegisterName.Issued(subject, number, voters);
      default -> throw new IllegalArgumentException("its kind of register is unknown");
    };
  }

  private int round() {
    int round = in.readInt();
    require(round >= 0 && round < Integer.MAX_VALUE, "its round is out of range");
    return round;
  }

  private Bytes bytes() {
    byte[] content = new byte[count(1)];
    in.readBytes(content);
    return Bytes.of(content);
  }

  private NumberRanges ranges() {
    return NumberRanges.of(longs(count(Long.BYTES)));
  }

  private long[] longs(int count) {
    long[] longs = new long[count];
    for (int i = 0; i < count; i++) {
      longs[i] = in.readLong();
    }
    return longs;
  }

  private List<Incarnation> incarnations() {
    Incarnation[] incarnations = new Incarnation[count(Long.BYTES)];
    for (int i = 0; i < incarnations.length; i++) {
      incarnations[i] = incarnation();
    }
    return List.of(incarnations);
  }

  private Incarnation incarnation() {
    return new Incarnation(in.readLong());
  }

  /** Checks a count before anything is allocated for it. */
  private int count(int bytesEach) {
    int count = in.readInt();
    require(count >= 0 && count <= in.readableBytes() / bytesEach, "a count exceeds the frame");
    return count;
  }

  private static void require(boolean condition, String flaw) {
    if (!condition) {
      throw new IllegalArgumentException(flaw);
    }
  }
}
