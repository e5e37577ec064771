package dev.etx.consensus.internal.transport;

import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.consensus.internal.message.PeerMessage;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.Unpooled;

/** The frames that wait for one member until the next flush. Thread-safe. */
final class FrameOutbox {
  private static final int USUAL_BYTES = 64 << 10;

  private final int maxBytes;
  private final ByteBuf frames = Unpooled.buffer(USUAL_BYTES);
  private final MessageWriter writer = new MessageWriter(frames);
  private volatile boolean unsent;

  FrameOutbox(int maxBytes) {
    this.maxBytes = maxBytes;
  }

  /** Adds a message, or drops it if the outbox is full. Returns false if no frame can hold it. */
  synchronized boolean add(Incarnation from, PeerMessage message) {
    unsent = true;
    return frames.readableBytes() >= maxBytes || writer.write(from, message);
  }

  /** Whether there is anything to flush. It takes no lock, since every input ends by asking. */
  boolean hasUnsent() {
    return unsent;
  }

  synchronized ByteBuf take() {
    int length = frames.readableBytes();
    ByteBuf taken = ByteBufAllocator.DEFAULT.ioBuffer(length).writeBytes(frames);
    frames.clear();
    if (length < USUAL_BYTES && frames.capacity() > USUAL_BYTES) {
      frames.capacity(USUAL_BYTES);
    }
    unsent = false;
    return taken;
  }
}
