package dev.etx.consensus.internal.transport;

import dev.etx.appserver.internal.register.Bytes;
import dev.etx.appserver.internal.register.EventCounts;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.register.RegisterName;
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
import dev.etx.consensus.internal.message.PeerMessage.Step;
import io.netty.buffer.ByteBuf;
import java.nio.ByteBuffer;
import java.util.List;

/** Writes messages in frame version 1. {@link MessageReader} is its mirror. */
final class MessageWriter {
  static final int ESTIMATE = 1;
  static final int PROPOSE = 2;
  static final int ACK = 3;
  static final int NACK = 4;
  static final int DECIDE = 5;
  static final int LEARNED = 6;
  static final int CLOSED = 7;
  static final int HEARTBEAT = 8;
  static final int LEAVE = 9;
  static final int NOTE = 10;
  static final int STAMPED = 11;

  static final int SHARED = 0;
  static final int ISSUED = 1;

  private final ByteBuf out;

  MessageWriter(ByteBuf out) {
    this.out = out;
  }

  /** Appends a frame, or nothing if it would be over the limit. Returns whether it did. */
  boolean write(Incarnation from, PeerMessage message) {
    int start = out.writerIndex();
    out.writeInt(0).writeLong(from.id());
    body(message);
    int length = out.writerIndex() - start - Integer.BYTES;
    if (length > FrameCodec.MAX_BYTES) {
      out.writerIndex(start);
      return false;
    }
    out.setInt(start, length);
    return true;
  }

  private void body(PeerMessage message) {
    if (message instanceof Stamped stamped) {
      stamp(stamped);
      body(stamped.message());
    } else if (message instanceof Estimate estimate) {
      step(ESTIMATE, estimate).writeInt(estimate.round());
      bytes(estimate.value());
      out.writeInt(estimate.timestamp());
    } else if (message instanceof Propose propose) {
      step(PROPOSE, propose).writeInt(propose.round());
      bytes(propose.value());
    } else if (message instanceof Ack ack) {
      step(ACK, ack).writeInt(ack.round());
    } else if (message instanceof Nack nack) {
      step(NACK, nack).writeInt(nack.round());
    } else if (message instanceof Decide decide) {
      step(DECIDE, decide);
      bytes(decide.value());
    } else if (message instanceof Learned learned) {
      step(LEARNED, learned);
    } else if (message instanceof Closed closed) {
      long[] bounds = closed.numbers().bounds();
      out.writeByte(CLOSED).writeLong(closed.issuer().id()).writeInt(bounds.length);
      for (long bound : bounds) {
        out.writeLong(bound);
      }
    } else if (message instanceof Heartbeat heartbeat) {
      out.writeByte(HEARTBEAT).writeLong(heartbeat.sequence());
      incarnations(heartbeat.heard());
      incarnations(heartbeat.trusted());
    } else if (message instanceof Leave) {
      out.writeByte(LEAVE);
    } else {
      out.writeByte(NOTE);
      bytes(((Note) message).content());
    }
  }

  private void stamp(Stamped stamped) {
    EventCounts past = stamped.past();
    out.writeByte(STAMPED).writeLong(stamped.colour()).writeLong(stamped.sequence());
    out.writeLong(stamped.events()).writeInt(past.size());
    for (int i = 0; i < past.size(); i++) {
      out.writeLong(past.idAt(i)).writeLong(past.countAt(i));
    }
  }

  private ByteBuf step(int type, Step step) {
    RegisterName name = step.name();
    ByteBuffer voters = ByteBuffer.allocate(name.voters().encodedBytes());
    name.voters().encode(voters);
    return out.writeByte(type)
        .writeByte(name instanceof RegisterName.Issued ? ISSUED : SHARED)
        .writeLong(name.subject().getMostSignificantBits())
        .writeLong(name.subject().getLeastSignificantBits())
        .writeLong(name.number())
        .writeBytes(voters.flip());
  }

  private void bytes(Bytes bytes) {
    out.writeInt(bytes.length()).writeBytes(bytes.toArray());
  }

  private void incarnations(List<Incarnation> incarnations) {
    out.writeInt(incarnations.size());
    for (Incarnation incarnation : incarnations) {
      out.writeLong(incarnation.id());
    }
  }
}
