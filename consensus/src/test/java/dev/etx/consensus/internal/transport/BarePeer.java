package dev.etx.consensus.internal.transport;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBufUtil;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.Random;
import java.util.Set;

/** A plain socket to a transport, which reads and writes only when a test says so. */
final class BarePeer implements AutoCloseable {
  private final Socket socket = new Socket();
  private final DataInputStream in;

  BarePeer(InetSocketAddress address) throws IOException {
    socket.connect(address);
    socket.setSoTimeout(60_000);
    in = new DataInputStream(socket.getInputStream());
  }

  BarePeer authenticate(PeerSettings settings, String dialled)
      throws IOException, PeerRefusedException {
    PeerHandshake handshake =
        new PeerHandshake(
            settings,
            dialled,
            member -> Set.of(),
            new Random(),
            frame -> write(ByteBufUtil.getBytes(FrameCodec.of(frame))));
    handshake.receive(readFrame(), new byte[0]);
    assertThat(handshake.receive(readFrame(), new byte[0]))
        .map(PeerIdentity::member)
        .contains(dialled);
    return this;
  }

  void write(byte[] bytes) {
    try {
      socket.getOutputStream().write(bytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  byte[] readFrame() throws IOException {
    return in.readNBytes(in.readInt());
  }

  /** Fails unless the other side closes the connection. */
  void awaitClosed() throws IOException {
    in.readAllBytes();
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }
}
