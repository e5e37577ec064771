package dev.etx.consensus.internal.transport;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOption;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.channel.socket.DuplexChannel;
import io.netty.handler.codec.ByteToMessageDecoder;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.ssl.NotSslRecordException;
import io.netty.util.concurrent.Future;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** One TCP connection: a handshake, then messages in both directions. Runs on the event loop. */
final class PeerConnection extends ByteToMessageDecoder {
  private static final Random NONCES = new SecureRandom();

  /** What becomes of a connection. */
  interface ConnectionListener {
    /** The addresses of the processes that have this name, if there are two. */
    Set<String> twinsOf(String member);

    void authenticated(PeerConnection connection, PeerIdentity theirs);

    void received(PeerConnection connection, String member, List<MessageEnvelope> batch);

    void refused(PeerConnection connection, PeerRefusedException refusal);
  }

  private final Channel channel;
  private final PeerSettings settings;
  private final TransportLimits limits;
  private final @Nullable String dialled;
  private final ConnectionListener events;
  private @Nullable PeerHandshake handshake;
  private @Nullable String member;
  private String peerAddress = "";
  private int silentTicks;
  private boolean closing;

  private PeerConnection(
      Channel channel,
      PeerSettings settings,
      TransportLimits limits,
      @Nullable String dialled,
      ConnectionListener events) {
    this.channel = channel;
    this.settings = settings;
    this.limits = limits;
    this.dialled = dialled;
    this.events = events;
  }

  /** Takes over a new channel, which was dialled to a member or, for null, accepted. */
  static PeerConnection attach(
      Channel channel,
      PeerSettings settings,
      TransportLimits limits,
      @Nullable String dialled,
      ConnectionListener events) {
    int maxBytes = limits.maxBufferedBytes();
    channel.config().setOption(ChannelOption.TCP_NODELAY, true);
    channel.config().setWriteBufferWaterMark(new WriteBufferWaterMark(maxBytes / 2, maxBytes));
    if (settings.tls() != null) {
      channel.pipeline().addLast(PeerTls.handler(settings.tls(), dialled != null));
    }
    PeerConnection connection = new PeerConnection(channel, settings, limits, dialled, events);
    channel.pipeline().addLast(connection);
    return connection;
  }

  @Nullable String dialled() {
    return dialled;
  }

  String remoteAddress() {
    return channel.remoteAddress() instanceof InetSocketAddress address
        ? PeerSettings.show(address)
        : "an unknown address";
  }

  /** Where the authenticated peer listens, or else where its connection comes from. */
  String peerAddress() {
    return peerAddress;
  }

  @SuppressWarnings("FutureReturnValueIgnored")
  void whenClosed(Runnable task) {
    channel.closeFuture().addListener(closed -> task.run());
  }

  /** Sends frames, or drops them if the peer has stopped reading. */
  @SuppressWarnings("FutureReturnValueIgnored") // A failed write reaches exceptionCaught.
  void write(ByteBuf frames) {
    if (!closing && channel.isWritable()) {
      channel.writeAndFlush(frames, channel.voidPromise());
    } else {
      frames.release();
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored")
  void close() {
    closing = true;
    channel.close();
  }

  /**
   * Ends the output, and gives the peer a tick to close. Closing at once would fail the peer's next
   * write, and it would drop the connection with the last messages unread, a Leave among them.
   */
  @SuppressWarnings("FutureReturnValueIgnored")
  void hangUp() {
    if (member != null && channel instanceof DuplexChannel duplex) {
      closing = true;
      duplex.shutdownOutput();
      channel.eventLoop().schedule(this::close, limits.tickMillis(), MILLISECONDS);
    } else {
      close();
    }
  }

  void refuse(PeerRefusedException refusal) {
    if (!closing) {
      events.refused(this, refusal);
      close();
    }
  }

  @Override
  public void channelActive(ChannelHandlerContext context) {
    handshake =
        new PeerHandshake(
            settings, dialled, events::twinsOf, NONCES, frame -> write(FrameCodec.of(frame)));
    int period = limits.tickMillis();
    Future<?> ticks =
        context.executor().scheduleWithFixedDelay(this::tick, period, period, MILLISECONDS);
    whenClosed(() -> ticks.cancel(false));
  }

  @Override
  protected void decode(ChannelHandlerContext context, ByteBuf stream, List<Object> unused)
      throws SSLException, GeneralSecurityException {
    try {
      if (closing) {
        stream.skipBytes(stream.readableBytes());
      } else if (member == null) {
        shakeHands(stream);
      } else {
        silentTicks = 0;
        List<MessageEnvelope> batch = new ArrayList<>();
        MessageReader.readAll(stream, batch);
        if (!batch.isEmpty()) {
          events.received(this, member, batch);
        }
      }
    } catch (PeerRefusedException refusal) {
      refuse(refusal);
    }
  }

  private void shakeHands(ByteBuf stream)
      throws PeerRefusedException, SSLException, GeneralSecurityException {
    ByteBuf frame = FrameCodec.next(stream, FrameCodec.MAX_HANDSHAKE_BYTES);
    if (frame == null || handshake == null) {
      return;
    }
    handshake.receive(ByteBufUtil.getBytes(frame), PeerTls.binding(channel)).ifPresent(this::met);
  }

  private void met(PeerIdentity theirs) {
    member = theirs.member();
    if (channel.isActive() && channel.remoteAddress() instanceof InetSocketAddress remote) {
      int port = theirs.port() > 0 ? theirs.port() : remote.getPort();
      peerAddress = remote.getAddress().getHostAddress() + ":" + port;
      silentTicks = 0;
      events.authenticated(this, theirs);
    }
  }

  private void tick() {
    if (++silentTicks > limits.patienceTicks()) {
      String what = member == null ? "it did not finish the handshake in " : "it was silent for ";
      long millis = (long) limits.patienceTicks() * limits.tickMillis();
      refuse(new PeerRefusedException(PeerRefusedException.Cause.TIMEOUT, what + millis + " ms."));
    } else if (member != null) {
      write(FrameCodec.of(new byte[0]));
    }
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable error) {
    Throwable cause =
        error instanceof DecoderException && error.getCause() != null ? error.getCause() : error;
    if (cause instanceof SSLException && member == null) {
      // Netty's own message would quote the stranger's bytes.
      String detail =
          cause instanceof NotSslRecordException ? "it does not use TLS" : cause.getMessage();
      refuse(
          new PeerRefusedException(
              PeerRefusedException.Cause.TLS,
              "TLS failed ("
                  + detail
                  + "). Give every member an etx.ssl-bundle that the others trust."));
    } else if (cause instanceof IOException) {
      close();
    } else {
      refuse(
          new PeerRefusedException(
              PeerRefusedException.Cause.GARBAGE, "handling it failed with " + cause + "."));
    }
  }
}
