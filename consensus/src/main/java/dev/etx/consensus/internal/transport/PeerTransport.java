package dev.etx.consensus.internal.transport;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.consensus.internal.message.MessageSender;
import dev.etx.consensus.internal.message.PeerMessage;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.nio.NioEventLoopGroup;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.util.Objects;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Carries messages between members over TCP, on one thread. It outlives incarnations. Thread-safe.
 *
 * <p>Sending only buffers: the server calls {@link #flush} whenever it leaves its lock, so that all
 * that one input caused shares a write. A message for a member that is out of touch, or has stopped
 * reading, is dropped.
 */
public final class PeerTransport implements MessageSender, AutoCloseable {
  private static final long CLOSE_TIMEOUT_MILLIS = 5000;

  @SuppressWarnings("deprecation") // Netty 4.1 has no other.
  private final EventLoopGroup group =
      new NioEventLoopGroup(1, new DefaultThreadFactory("etx-peers", true));

  private final EventLoop loop = group.next();
  private final RateLimitedWarnings warnings = new RateLimitedWarnings();
  private final AtomicBoolean drainQueued = new AtomicBoolean();
  private final Runnable queuedDrain = this::runQueuedDrain;
  private final ConnectionManager switchboard;
  private final MemberLink[] links;

  public PeerTransport(PeerSettings settings) {
    this(settings, TransportLimits.DEFAULT);
  }

  PeerTransport(PeerSettings settings, TransportLimits limits) {
    if (settings.secret().startsWith("dev-only")) {
      warnings.warn(
          "public secret",
          "etx.secret is a development default, which is public. Unless nobody else can reach the"
              + " peer port, give every member the same long random text.");
    }
    switchboard = new ConnectionManager(settings, limits, loop, warnings);
    links = switchboard.links().values().toArray(MemberLink[]::new);
  }

  /**
   * Listens, and from now on keeps dialling the other members.
   *
   * @throws IOException if it cannot listen, with a message for the user. The transport is closed.
   */
  public void start(InboxProvider host) throws IOException {
    try {
      switchboard.start(host);
    } catch (IOException e) {
      close();
      throw e;
    }
  }

  @Override
  public void send(Incarnation from, String member, PeerMessage message) {
    MemberLink link = switchboard.links().get(member);
    if (link != null && link.isConnected() && !link.outbox().add(from, message)) {
      String type = message.getClass().getSimpleName();
      warnings.warn(
          type, "Dropped a " + type + " message of over " + FrameCodec.MAX_BYTES + " bytes");
    }
  }

  /** Starts sending what is buffered. Never blocks, and never calls the server. */
  public void flush() {
    if (loop.inEventLoop()) {
      drainUnsent();
    } else if (hasAnyUnsent() && drainQueued.compareAndSet(false, true)) {
      runUnlessClosed(queuedDrain);
    }
  }

  /** Whether there is an authenticated connection to the member. */
  public boolean isConnected(String member) {
    MemberLink link = switchboard.links().get(member);
    return link != null && link.isConnected();
  }

  /** "connected", or what is wrong with the link to another member and how to fix it. */
  public String status(String member) {
    MemberLink link = Objects.requireNonNull(switchboard.links().get(member), member);
    return link.health().status(link.isConnected());
  }

  /** Sends what is buffered and closes every connection. Do not hold the server's lock. */
  @Override
  @SuppressWarnings("FutureReturnValueIgnored")
  public void close() {
    runUnlessClosed(
        () ->
            switchboard
                .stop()
                .addListener(
                    closed -> group.shutdownGracefully(0, CLOSE_TIMEOUT_MILLIS, MILLISECONDS)));
    if (!loop.inEventLoop()) {
      group.terminationFuture().awaitUninterruptibly(CLOSE_TIMEOUT_MILLIS);
    }
  }

  private boolean hasAnyUnsent() {
    for (MemberLink link : links) {
      if (link.outbox().hasUnsent()) {
        return true;
      }
    }
    return false;
  }

  private void runQueuedDrain() {
    drainQueued.set(false);
    drainUnsent();
  }

  private void drainUnsent() {
    for (MemberLink link : links) {
      if (link.outbox().hasUnsent()) {
        link.drain();
      }
    }
  }

  private void runUnlessClosed(Runnable task) {
    try {
      loop.execute(task);
    } catch (RejectedExecutionException e) {
      if (!loop.isShuttingDown()) {
        throw e;
      }
    }
  }
}
