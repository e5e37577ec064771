package dev.etx.consensus.internal.transport;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.netty.bootstrap.Bootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.util.concurrent.Future;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Keeps one connection dialled to one member. Runs on the event loop. */
@SuppressWarnings("FutureReturnValueIgnored") // Every outcome of a dial ends in its close future.
final class PeerDialer {
  private static final int CONNECT_TIMEOUT_MILLIS = 2000;

  private final InetSocketAddress address;
  private final TransportLimits limits;
  private final EventLoop loop;
  private final Executor resolver;
  private final Consumer<String> warn;
  private final Bootstrap bootstrap;
  private final AtomicInteger lookUps = new AtomicInteger();
  private long pauseMillis;
  private @Nullable Future<?> pause;
  private boolean stopped;

  /** The resolver runs look-ups, which may block for seconds. */
  PeerDialer(
      InetSocketAddress address,
      TransportLimits limits,
      EventLoop loop,
      Executor resolver,
      ChannelInitializer<Channel> initializer,
      Consumer<String> warn) {
    this.address = address;
    this.limits = limits;
    this.loop = loop;
    this.resolver = resolver;
    this.warn = warn;
    bootstrap =
        new Bootstrap()
            .group(loop)
            .channel(NioSocketChannel.class)
            .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, CONNECT_TIMEOUT_MILLIS)
            .handler(initializer);
  }

  void dial() {
    pause = null;
    if (!stopped) {
      CompletableFuture.supplyAsync(this::resolve, resolver).thenAcceptAsync(this::connect, loop);
    }
  }

  /** Cuts a pause short, because the member has shown itself. */
  void hurry() {
    if (pause != null && pause.cancel(false)) {
      dial();
    }
  }

  void stop() {
    stopped = true;
  }

  /** A name may have addresses on which the member does not listen, so each gets its turn. */
  private Optional<InetAddress> resolve() {
    try {
      InetAddress[] all = InetAddress.getAllByName(address.getHostString());
      return Optional.of(all[Math.floorMod(lookUps.getAndIncrement(), all.length)]);
    } catch (UnknownHostException e) {
      warn.accept("the name does not resolve. Check etx.members.");
      return Optional.empty();
    }
  }

  private void connect(Optional<InetAddress> host) {
    if (stopped || host.isEmpty()) {
      dialLater();
      return;
    }
    ChannelFuture dial = bootstrap.connect(host.get(), address.getPort());
    if (dial.isDone() && !dial.channel().isRegistered()) {
      // Without a socket, as when file descriptors have run out, nothing will ever close.
      dialLater();
      return;
    }
    long startNanos = System.nanoTime();
    dial.channel()
        .closeFuture()
        .addListener(
            closed -> {
              if (System.nanoTime() - startNanos > MILLISECONDS.toNanos(limits.maxRedialMillis())) {
                pauseMillis = 0;
              }
              dialLater();
            });
  }

  private void dialLater() {
    if (!stopped) {
      pauseMillis =
          Math.min(limits.maxRedialMillis(), Math.max(limits.minRedialMillis(), 2 * pauseMillis));
      long jittered = ThreadLocalRandom.current().nextLong(pauseMillis / 2, pauseMillis + 1);
      pause = loop.schedule(this::dial, jittered, MILLISECONDS);
    }
  }
}
