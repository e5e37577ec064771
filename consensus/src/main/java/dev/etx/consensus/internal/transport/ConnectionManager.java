package dev.etx.consensus.internal.transport;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.etx.consensus.internal.message.MessageInbox;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import io.netty.channel.group.ChannelGroup;
import io.netty.channel.group.ChannelGroupFuture;
import io.netty.channel.group.DefaultChannelGroup;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Opens connections, and joins each authenticated one to its member's link and to the server. */
final class ConnectionManager implements PeerConnection.ConnectionListener {
  private static final Logger LOG = LoggerFactory.getLogger(PeerTransport.class);

  private final PeerSettings settings;
  private final TransportLimits limits;
  private final EventLoop loop;
  private final RateLimitedWarnings warnings;
  private final ExecutorService resolver =
      Executors.newCachedThreadPool(new DefaultThreadFactory("etx-resolver", true));
  private final Map<String, MemberLink> links = new HashMap<>();
  private final Map<String, PeerDialer> diallers = new HashMap<>();
  private final Set<PeerConnection> strangers = new LinkedHashSet<>();
  private final ChannelGroup channels;
  private volatile @Nullable InboxProvider host;

  ConnectionManager(
      PeerSettings settings, TransportLimits limits, EventLoop loop, RateLimitedWarnings warnings) {
    this.settings = settings;
    this.limits = limits;
    this.loop = loop;
    this.warnings = warnings;
    channels = new DefaultChannelGroup(loop);
    settings.addresses().forEach(this::addMember);
  }

  private void addMember(String member, InetSocketAddress address) {
    if (member.equals(settings.member())) {
      return;
    }
    // A failed write closes its connection inside a flush, and a flush never calls the server back.
    Runnable disconnected = () -> loop.execute(() -> deliver(inbox -> inbox.disconnected(member)));
    boolean prefersDialled = settings.member().compareTo(member) < 0;
    var health = new LinkHealth(settings.member(), member, address, limits, warnings);
    links.put(
        member,
        new MemberLink(
            new FrameOutbox(limits.maxBufferedBytes()), health, prefersDialled, disconnected));
    String where = "Cannot dial member " + member + " at " + PeerSettings.show(address) + ": ";
    Consumer<String> warn = reason -> warnings.warn(where, where + reason);
    diallers.put(
        member, new PeerDialer(address, limits, loop, resolver, initializer(member), warn));
  }

  /** The link of every other member. The map never changes. */
  Map<String, MemberLink> links() {
    return links;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The ticks end with the loop.
  void start(InboxProvider host) throws IOException {
    this.host = host;
    InetSocketAddress address = settings.listenAddress();
    ChannelFuture bound =
        new ServerBootstrap()
            .group(loop)
            .channel(NioServerSocketChannel.class)
            .option(ChannelOption.SO_REUSEADDR, true)
            .childHandler(initializer(null))
            .bind(new InetSocketAddress(address.getHostString(), address.getPort()))
            .awaitUninterruptibly();
    if (!bound.isSuccess()) {
      String source = settings.bind() == null ? "this member's address in etx.members" : "etx.bind";
      throw new IOException(
          "Cannot listen for peers on %s (%s). Make %s a free port of this host."
              .formatted(PeerSettings.show(address), bound.cause(), source),
          bound.cause());
    }
    channels.add(bound.channel());
    loop.execute(() -> diallers.values().forEach(PeerDialer::dial));
    loop.scheduleWithFixedDelay(this::tick, limits.tickMillis(), limits.tickMillis(), MILLISECONDS);
  }

  private void tick() {
    links.values().forEach(link -> link.health().tick(link.isConnected()));
  }

  /** Stops listening, dialling and delivering, on the event loop. Done when all is closed. */
  @SuppressWarnings("FutureReturnValueIgnored")
  ChannelGroupFuture stop() {
    host = null;
    diallers.values().forEach(PeerDialer::stop);
    resolver.shutdownNow();
    links.values().forEach(MemberLink::drain);
    for (Channel channel : channels) {
      PeerConnection connection = channel.pipeline().get(PeerConnection.class);
      if (connection == null) {
        channel.close();
      } else {
        connection.hangUp();
      }
    }
    return channels.newCloseFuture();
  }

  private ChannelInitializer<Channel> initializer(@Nullable String dialled) {
    return new ChannelInitializer<>() {
      @Override
      protected void initChannel(Channel channel) {
        channels.add(channel);
        PeerConnection connection =
            PeerConnection.attach(channel, settings, limits, dialled, ConnectionManager.this);
        if (dialled == null) {
          admit(connection);
        }
      }
    };
  }

  /** The oldest stranger makes room, so that idle connections cannot lock a member out. */
  private void admit(PeerConnection connection) {
    if (strangers.size() >= limits.maxStrangers()) {
      PeerConnection oldest = strangers.iterator().next();
      strangers.remove(oldest);
      oldest.refuse(
          new PeerRefusedException(
              PeerRefusedException.Cause.CROWD,
              limits.maxStrangers() + " connections are yet to authenticate."));
    }
    strangers.add(connection);
    connection.whenClosed(() -> strangers.remove(connection));
  }

  @Override
  public Set<String> twinsOf(String member) {
    MemberLink link = links.get(member);
    return link == null ? Set.of() : link.health().twins();
  }

  @Override
  public void authenticated(PeerConnection connection, PeerIdentity theirs) {
    String member = theirs.member();
    strangers.remove(connection);
    boolean wasConnected = link(member).isConnected();
    link(member).add(connection);
    link(member).health().authenticated(connection, theirs);
    if (!wasConnected) {
      LOG.debug("Connected to member {} at {}", member, connection.remoteAddress());
      Objects.requireNonNull(diallers.get(member)).hurry();
    }
  }

  @Override
  public void received(PeerConnection connection, String member, List<MessageEnvelope> batch) {
    MemberLink link = link(member);
    link.heardOn(connection);
    batch.forEach(envelope -> link.health().heard(envelope.from(), connection));
    deliver(
        inbox -> {
          for (MessageEnvelope envelope : batch) {
            inbox.receive(member, envelope.from(), envelope.message());
          }
        });
  }

  @Override
  public void refused(PeerConnection connection, PeerRefusedException refusal) {
    String member = connection.dialled();
    String direction = member == null ? "from" : "to member " + member + " at";
    if (member != null) {
      link(member).health().dialRefused(refusal.reason());
    }
    warnings.warn(
        direction + refusal.kind(),
        "Closed the peer connection %s %s: %s"
            .formatted(direction, connection.remoteAddress(), refusal.reason()));
  }

  private MemberLink link(String member) {
    return Objects.requireNonNull(links.get(member));
  }

  private void deliver(Consumer<MessageInbox> batch) {
    InboxProvider current = host;
    try {
      if (current != null) {
        current.deliver(batch);
      }
    } catch (RuntimeException e) {
      // The connection is not at fault, and closing it would get a healthy peer suspected.
      LOG.error("A peer's message could not be handled", e);
    }
  }
}
