package dev.etx.appserver.internal.admin;

import static java.util.Objects.requireNonNull;

import dev.etx.appserver.internal.protocol.ProtocolNode;
import dev.etx.appserver.internal.register.CausalStamps;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.register.Scheduler;
import dev.etx.appserver.internal.spi.ClusterMembership;
import dev.etx.appserver.internal.spi.IncarnationExecutor;
import dev.etx.appserver.internal.spi.NodeInterceptor;
import dev.etx.appserver.internal.spi.ServerDescription;
import dev.etx.appserver.internal.spi.ServerPlugin;
import dev.etx.appserver.internal.watch.ClusterView;
import dev.etx.appserver.internal.watch.ClusterWatch;
import dev.etx.appserver.internal.watch.ViewUnavailableException;
import dev.etx.appserver.internal.watch.feed.FeedCapacity;
import dev.etx.appserver.internal.watch.feed.FeedCursor;
import dev.etx.appserver.internal.watch.feed.FeedPage;
import dev.etx.appserver.internal.watch.report.ClusterReport;
import dev.etx.appserver.internal.watch.snapshot.ClusterSnapshot;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Gives each incarnation a watch, and lets any thread put questions to the one that is alive. */
final class LiveClusterView implements ClusterView, ServerPlugin {
  /** Twice the longest that the state machines take. */
  private static final long ANSWER_SECONDS = 7;

  private static final long MAX_WAIT_MILLIS = 30_000;

  /** A reader looks again and again, so that recording an event never has to wake one. */
  private static final long LOOK_MILLIS = 50;

  private final ServerDescription server;
  private final boolean recording;
  private volatile @Nullable WatchedIncarnation current;

  /** A server that is not recording still answers its peers, and passes their stamps on. */
  LiveClusterView(ServerDescription server, boolean recording) {
    this.server = server;
    this.recording = recording;
  }

  @Override
  public List<NodeInterceptor> attach(
      Incarnation self, Scheduler scheduler, IncarnationExecutor executor) {
    var subject =
        new ClusterWatch.Subject(
            server.member(),
            self,
            server.members(),
            server.databases(),
            recording,
            FeedCapacity.DEFAULT);
    var watch = new ClusterWatch(subject, scheduler, timeOfDayMicros());
    return List.of(watch.recorder(), new WatchedIncarnation(watch, executor));
  }

  @Override
  public ClusterReport report(boolean history) {
    return ask((watch, answer) -> watch.report(history, answer::complete));
  }

  @Override
  public FeedPage feed(@Nullable String cursor, int limit, long waitMillis) {
    FeedCursor from = cursor == null ? null : FeedCursor.parse(cursor);
    long end =
        System.nanoTime()
            + TimeUnit.MILLISECONDS.toNanos(Math.min(Math.max(0, waitMillis), MAX_WAIT_MILLIS));
    while (true) {
      FeedPage page = ask((watch, answer) -> answer.complete(watch.read(from, limit)));
      if (!page.items().isEmpty() || System.nanoTime() - end >= 0) {
        return page;
      }
      try {
        Thread.sleep(LOOK_MILLIS);
      } catch (InterruptedException e) {
        throw interrupted();
      }
    }
  }

  @Override
  public ClusterSnapshot snapshot() {
    return ask(
        (watch, answer) ->
            watch.snapshot(
                answer::complete,
                why -> answer.completeExceptionally(new ViewUnavailableException(why))));
  }

  private <T> T ask(BiConsumer<ClusterWatch, CompletableFuture<T>> question) {
    WatchedIncarnation asked = current;
    if (asked == null) {
      throw notRunning();
    }
    var answer = new CompletableFuture<T>();
    Runnable refuse = () -> answer.completeExceptionally(notRunning());
    asked.onStop.add(refuse);
    if (asked.stopped) {
      refuse.run();
    }
    asked.executor.whileAlive(() -> question.accept(asked.watch, answer));
    try {
      return answer.get(ANSWER_SECONDS, TimeUnit.SECONDS);
    } catch (ExecutionException e) {
      throw (ViewUnavailableException) requireNonNull(e.getCause());
    } catch (TimeoutException e) {
      throw new ViewUnavailableException(
          "This server is too busy to answer. Try again, or ask another.");
    } catch (InterruptedException e) {
      throw interrupted();
    } finally {
      asked.onStop.remove(refuse);
    }
  }

  private static ViewUnavailableException interrupted() {
    Thread.currentThread().interrupt();
    return notRunning();
  }

  private static ViewUnavailableException notRunning() {
    return new ViewUnavailableException(
        "This server is starting or stopping. Try again, or ask another.");
  }

  /** Never steps, so that the difference of two readings is a duration. */
  private static LongSupplier timeOfDayMicros() {
    long offsetMicros = System.currentTimeMillis() * 1000 - System.nanoTime() / 1000;
    return () -> offsetMicros + System.nanoTime() / 1000;
  }

  private final class WatchedIncarnation implements NodeInterceptor {
    final ClusterWatch watch;
    final IncarnationExecutor executor;
    final Set<Runnable> onStop = ConcurrentHashMap.newKeySet();
    volatile boolean stopped;

    WatchedIncarnation(ClusterWatch watch, IncarnationExecutor executor) {
      this.watch = watch;
      this.executor = executor;
    }

    @Override
    public CausalStamps stamps(CausalStamps others) {
      return watch.stamper();
    }

    @Override
    public void start(ClusterMembership member, ProtocolNode node, BooleanSupplier ready) {
      watch.start(member.registers(), member.detector(), member.peers(), node, ready);
      current = this;
    }

    @Override
    public void stop() {
      stopped = true;
      onStop.forEach(Runnable::run);
    }
  }
}
