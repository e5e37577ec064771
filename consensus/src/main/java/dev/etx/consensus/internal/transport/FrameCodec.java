package dev.etx.consensus.internal.transport;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import org.jspecify.annotations.Nullable;

/** Cuts a stream into frames: a 32-bit length, then that many bytes. */
final class FrameCodec {
  static final int MAX_BYTES = 1 << 20;
  static final int MAX_HANDSHAKE_BYTES = 8192;

  private FrameCodec() {}

  /** Takes the next frame's content from the stream, or nothing if part of it is still to come. */
  static @Nullable ByteBuf next(ByteBuf stream, int maxBytes) throws PeerRefusedException {
    if (stream.readableBytes() < Integer.BYTES) {
      return null;
    }
    long length = stream.getUnsignedInt(stream.readerIndex());
    if (length > maxBytes) {
      throw new PeerRefusedException(
          PeerRefusedException.Cause.GARBAGE,
          "it sent a frame of %d bytes, and the limit is %d. It is no Etx member, or only one side has etx.ssl-bundle."
              .formatted(length, maxBytes));
    }
    if (stream.readableBytes() < Integer.BYTES + length) {
      return null;
    }
    return stream.skipBytes(Integer.BYTES).readSlice((int) length);
  }

  static ByteBuf of(byte[] content) {
    return Unpooled.buffer(Integer.BYTES + content.length)
        .writeInt(content.length)
        .writeBytes(content);
  }
}
