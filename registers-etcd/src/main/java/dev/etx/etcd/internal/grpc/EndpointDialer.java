package dev.etx.etcd.internal.grpc;

import io.grpc.ChannelCredentials;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.TlsChannelCredentials;
import io.grpc.netty.NettyChannelBuilder;
import io.netty.channel.EventLoop;
import io.netty.channel.socket.nio.NioSocketChannel;
import java.net.URI;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.KeyManager;
import javax.net.ssl.TrustManager;

/**
 * Keeps a connection to one endpoint, and moves to the next when that fails. Spreading calls over
 * all of them would go on feeding a frozen one. Used on its event loop only.
 */
final class EndpointDialer {
  private static final long MIN_STAY_NANOS = TimeUnit.MILLISECONDS.toNanos(150);

  /** A watch that catches up gets many notes in one message. */
  private static final int MAX_MESSAGE_BYTES = 64 << 20;

  private final EtcdConnectionSettings access;
  private final EventLoop loop;
  private int position;
  private long dialledNanos;
  private ManagedChannel channel;

  EndpointDialer(EtcdConnectionSettings access, EventLoop loop) {
    this.access = access;
    this.loop = loop;
    position = ThreadLocalRandom.current().nextInt(access.endpoints().size());
    channel = dial();
  }

  ManagedChannel channel() {
    return channel;
  }

  URI endpoint() {
    return access.endpoints().get(position);
  }

  /**
   * Ends the calls and watches on the present connection. A new one has no back-off to wait out.
   */
  void moveOn() {
    if (!channel.isShutdown() && System.nanoTime() - dialledNanos >= MIN_STAY_NANOS) {
      ManagedChannel failed = channel;
      position = (position + 1) % access.endpoints().size();
      channel = dial();
      failed.shutdownNow();
    }
  }

  private ManagedChannel dial() {
    dialledNanos = System.nanoTime();
    URI endpoint = endpoint();
    String host = endpoint.getHost().replace("[", "").replace("]", "");
    return NettyChannelBuilder.forAddress(host, endpoint.getPort(), credentials(endpoint))
        .eventLoopGroup(loop)
        .channelType(NioSocketChannel.class)
        .executor(loop)
        .disableRetry()
        .disableServiceConfigLookUp()
        .maxInboundMessageSize(MAX_MESSAGE_BYTES)
        .build();
  }

  private ChannelCredentials credentials(URI endpoint) {
    if (endpoint.getScheme().equals("http")) {
      return InsecureChannelCredentials.create();
    }
    EtcdConnectionSettings.Tls tls = access.tls().get();
    TlsChannelCredentials.Builder credentials = TlsChannelCredentials.newBuilder();
    if (!tls.keys().isEmpty()) {
      credentials.keyManager(tls.keys().toArray(KeyManager[]::new));
    }
    if (!tls.trust().isEmpty()) {
      credentials.trustManager(tls.trust().toArray(TrustManager[]::new));
    }
    return credentials.build();
  }
}
