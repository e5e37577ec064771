package dev.etx.appserver.internal.watch.feed;

import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.watch.feed.FeedItem.Event;
import dev.etx.appserver.internal.watch.feed.FeedItem.Gap;
import dev.etx.appserver.internal.watch.feed.FeedItem.Loss;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What a watching server has of one incarnation's events. Time is counted in its rounds of asking,
 * so that its own pause never makes it give up on anyone.
 */
final class EventSource {
  static final int PATIENCE_ROUNDS = 20;
  private static final int UNTRUSTED_PATIENCE_ROUNDS = 5;
  private static final int REPEAT_ROUNDS = 3;
  private static final long UNKNOWN = Long.MAX_VALUE;

  final Incarnation server;

  /** Fetched, in order, and not yet shown. */
  final Queue<Held> waiting = new ArrayDeque<>();

  /** The paper's REC[j]: every event up to this one has been shown, or a gap in its place. */
  long shown;

  private final int maxWaiting;
  private @Nullable String member;
  private long fetched;
  private boolean trusted;
  private long silentRounds;
  private long backlog = UNKNOWN;

  // Everything that it had recorded when the complete round began has been fetched.
  private long completeRound;
  private long goalRound;
  private long goalCount;

  /** Whatever it recorded up to this round, and has not told, must never be shown. */
  private long writtenOffRound = -1;

  /** An item, and the round during which it arrived. */
  record Held(FeedItem item, long round) {}

  EventSource(Incarnation server, int maxWaiting) {
    this.server = server;
    this.maxWaiting = maxWaiting;
  }

  long fetched() {
    return fetched;
  }

  /** Starts a round, and says whether to ask the server in it. */
  boolean startRound(boolean reachable, @Nullable String name) {
    if (reachable && !trusted) {
      // Or its first message after a partition would turn events that it still has into a gap.
      silentRounds = 0;
    }
    trusted = reachable;
    member = member == null ? name : member;
    return !isFull() && silentRounds++ % REPEAT_ROUNDS == 0 && trusted;
  }

  /** Asking starts again after a pause, so its silence before that says nothing. */
  void expectBacklog() {
    backlog = UNKNOWN;
    silentRounds = 0;
  }

  /** Takes the answer to the question of one round, during that or a later one. */
  void take(EventBatch batch, long askedRound, long round, Consumer<Event> onNew) {
    if (askedRound <= writtenOffRound) {
      return;
    }
    member = batch.member();
    silentRounds = 0;
    backlog = Math.min(backlog, batch.recorded());
    if (writtenOffRound >= 0) {
      writtenOffRound = -1;
      lose(batch.recorded(), Loss.UNREACHABLE);
    }
    for (Event event : batch.events()) {
      if (event.number() > fetched) {
        lose(event.number() - 1, Loss.OVERWRITTEN);
        waiting.add(new Held(event, round));
        fetched++;
        onNew.accept(event);
      }
    }
    if (goalRound == completeRound && askedRound > completeRound) {
      goalRound = askedRound;
      goalCount = batch.recorded();
    }
    if (fetched >= goalCount) {
      completeRound = goalRound;
    }
  }

  /** Puts a gap in the place of the events up to this one that have not been fetched. */
  void lose(long last, Loss loss) {
    if (last > fetched) {
      waiting.add(new Held(new Gap(member, server, fetched + 1, last, loss), 0));
      fetched = last;
    }
  }

  /**
   * For when an effect is shown whose cause may be among events of which even the count is unknown.
   */
  void writeOff(long round) {
    writtenOffRound = round;
  }

  boolean isSilent() {
    return silentRounds > (trusted ? PATIENCE_ROUNDS : UNTRUSTED_PATIENCE_ROUNDS);
  }

  boolean isTrusted() {
    return trusted;
  }

  boolean isFull() {
    return waiting.size() >= maxWaiting;
  }

  /** Whether all that it recorded before the end of this round has been fetched. */
  boolean isCompleteAfter(long round) {
    return completeRound > round;
  }

  boolean hasBacklog() {
    return trusted && !isSilent() && shown < backlog;
  }
}
