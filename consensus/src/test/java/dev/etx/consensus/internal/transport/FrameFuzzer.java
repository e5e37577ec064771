package dev.etx.consensus.internal.transport;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;

/** Jazzer's target: any bytes are either refused, or read as messages that are written the same. */
public final class FrameFuzzer {
  private static final PeerSettings SETTINGS =
      new PeerSettings("bank", "a", PeerSettings.parseMembers("a=a:1,b=b:1"), "secret", null, null);

  private FrameFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) {
    allowRefusal(() -> readMessages(input));
    allowRefusal(() -> PeerIdentity.decode(input));
    allowRefusal(() -> shakeHands(input));
  }

  private static void readMessages(byte[] input) throws PeerRefusedException {
    ByteBuf stream = Unpooled.wrappedBuffer(input);
    for (int start = 0;
        FrameCodec.next(stream, FrameCodec.MAX_BYTES) != null;
        start = stream.readerIndex()) {
      ByteBuf frame = stream.slice(start, stream.readerIndex() - start);
      List<MessageEnvelope> batch = new ArrayList<>();
      MessageReader.readAll(frame.duplicate(), batch);
      for (MessageEnvelope envelope : batch) {
        ByteBuf written = Unpooled.buffer();
        new MessageWriter(written).write(envelope.from(), envelope.message());
        if (!written.equals(frame)) {
          throw new AssertionError(envelope + " is written differently than it was read");
        }
      }
    }
  }

  private static void shakeHands(byte[] input) throws PeerRefusedException {
    PeerHandshake listener =
        new PeerHandshake(SETTINGS, null, member -> Set.of(), new Random(1), frame -> {});
    listener.receive(input, new byte[0]);
    if (listener.receive(input, new byte[0]).isPresent()) {
      throw new AssertionError("authenticated without the secret");
    }
  }

  private static void allowRefusal(Parser parser) {
    try {
      parser.parse();
    } catch (PeerRefusedException expected) {
      // The one failure that a connection knows how to handle.
    }
  }

  private interface Parser {
    void parse() throws PeerRefusedException;
  }
}
