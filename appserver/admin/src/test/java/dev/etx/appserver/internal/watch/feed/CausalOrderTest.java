package dev.etx.appserver.internal.watch.feed;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.register.Voters;
import dev.etx.appserver.internal.watch.feed.FeedItem.Event;
import dev.etx.appserver.internal.watch.feed.FeedItem.Gap;
import dev.etx.appserver.internal.watch.note.NoteReader;
import dev.etx.appserver.internal.watch.note.NoteWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class CausalOrderTest {
  private final List<String> shown = new ArrayList<>();
  private final CausalOrder order = new CausalOrder(100, item -> shown.add(describe(item)));
  private final Server a = new Server("a", 1);
  private final Server b = new Server("b", 2);
  private final Attempt attempt = attemptOf(a, 0);

  @Test
  void effectWaitsForItsCause() {
    a.step(EventKind.PROPOSED, attempt);
    b.hear(a).step(EventKind.DECIDED, attempt);

    rounds(EventSource.PATIENCE_ROUNDS, b);
    assertThat(shown).isEmpty();
    rounds(1, a, b);

    assertThat(shown).containsExactly("a#1 PROPOSED", "b#1 DECIDED");
  }

  @Test
  void causeThatComesTooLateStaysAGap() {
    a.step(EventKind.PROPOSED, attempt);
    b.hear(a).step(EventKind.DECIDED, attempt);
    a.step(EventKind.DECIDED, attempt);

    rounds(EventSource.PATIENCE_ROUNDS + 1, b);
    order.take(a.id, 1, a.batchAfter(0));

    assertThat(shown).containsExactly("1-1 UNREACHABLE", "b#1 DECIDED", "a#2 DECIDED");
  }

  @Test
  void serverThatIsTrustedAgainIsWaitedForAgain() {
    IntStream.rangeClosed(0, EventSource.PATIENCE_ROUNDS)
        .forEach(unused -> order.source(a.id).startRound(false, null));
    a.step(EventKind.PROPOSED, attempt);
    b.hear(a).step(EventKind.DECIDED, attempt);

    rounds(1, b, a);

    assertThat(shown).containsExactly("a#1 PROPOSED", "b#1 DECIDED");
  }

  @Test
  void overwrittenEventsAreOneGap() {
    IntStream.range(0, 10).forEach(unused -> a.step(EventKind.SEALED, attempt));

    rounds(2, a);

    assertThat(shown).hasSize(5).startsWith("1-6 OVERWRITTEN", "a#7 SEALED");
  }

  @Test
  void replayWaitsForTheCommitOfWhichNoMessageTold() {
    a.step(EventKind.COMMIT_ONE_PHASE, attempt);
    b.step(EventKind.FOUND, attempt);

    rounds(3, b);
    rounds(1, a, b);

    assertThat(shown).containsExactly("a#1 COMMIT_ONE_PHASE", "b#1 FOUND");
  }

  @Test
  void ownerThatWasSilentWhenItsBranchWasSeenCannotTellOfItAfterwards() {
    a.step(EventKind.PREPARE, attempt);
    b.step(EventKind.IN_DOUBT, attempt);

    rounds(EventSource.PATIENCE_ROUNDS + 1, b);
    rounds(1, a, b);
    a.step(EventKind.VOTE, attempt);
    rounds(1, a, b);

    assertThat(shown).containsExactly("b#1 IN_DOUBT", "1-1 UNREACHABLE", "a#2 VOTE");
  }

  @Test
  void readsThatWaitForEachOthersLaterCommitsDoNotStallTheFeed() {
    Attempt other = attemptOf(b, 1);
    a.step(EventKind.FOUND, other).step(EventKind.COMMIT, attempt);
    b.step(EventKind.FOUND, attempt).step(EventKind.COMMIT, other);

    rounds(EventSource.PATIENCE_ROUNDS + 2, a, b);

    assertThat(shown).containsExactly("a#1 FOUND", "a#2 COMMIT", "b#1 FOUND", "b#2 COMMIT");
  }

  @Test
  void circleIsBrokenAtARepeatedCommitAndNotAtAnOwnersFirst() {
    Attempt ofB = attemptOf(b, 1);
    Attempt earlier = attemptOf(b, 2);
    a.step(EventKind.FOUND, ofB).step(EventKind.COMMIT, earlier);
    b.step(EventKind.PREPARE, ofB).step(EventKind.FOUND, earlier).step(EventKind.COMMIT, ofB);

    rounds(EventSource.PATIENCE_ROUNDS + 2, a, b);

    assertThat(shown)
        .containsExactly("b#1 PREPARE", "b#2 FOUND", "b#3 COMMIT", "a#1 FOUND", "a#2 COMMIT");
  }

  /** Both servers are trusted, and these answer. */
  private void rounds(int count, Server... answering) {
    for (int i = 0; i < count; i++) {
      long round = order.startRound();
      Stream.of(a, b).forEach(one -> order.source(one.id).startRound(true, null));
      for (Server one : answering) {
        order.take(one.id, round, one.batchAfter(order.source(one.id).fetched()));
      }
    }
  }

  private static Attempt attemptOf(Server owner, long request) {
    return new Attempt(new UUID(0, request), 0, new Voters(List.of(owner.id), 1));
  }

  private static String describe(FeedItem item) {
    return item instanceof Gap gap
        ? gap.first() + "-" + gap.last() + " " + gap.loss()
        : ((Event) item).toString();
  }

  private static final class Server {
    final Incarnation id;
    private final CausalPast past;
    private final EventJournal journal;

    Server(String name, long number) {
      id = new Incarnation(number);
      past = new CausalPast(id);
      journal = new EventJournal(name, id, past, () -> 0, 4);
    }

    Server hear(Server other) {
      past.hear(other.id.id(), other.journal.count());
      return this;
    }

    Server step(EventKind kind, Attempt about) {
      journal.step(kind, about, "east", null);
      return this;
    }

    EventBatch batchAfter(long number) {
      var out = new NoteWriter();
      EventBatch.write(journal, number, 100, out);
      return EventBatch.read(new NoteReader(out.toBytes()));
    }
  }
}
