package dev.etx.appserver.internal.watch.feed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.etx.appserver.internal.model.Request;
import dev.etx.appserver.internal.register.Bytes;
import dev.etx.appserver.internal.register.FailureDetector;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.register.PeerMessenger;
import dev.etx.appserver.internal.register.Scheduler;
import dev.etx.appserver.internal.register.Voters;
import dev.etx.appserver.internal.watch.feed.FeedItem.Event;
import dev.etx.appserver.internal.watch.note.NoteExchange;
import dev.etx.appserver.internal.watch.note.PeerDirectory;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.UUID;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** One watching server whose only peer never answers, on a clock that the test moves. */
class FeedTest implements FailureDetector, PeerMessenger, Scheduler {
  private static final Incarnation SELF = new Incarnation(1);
  private static final Incarnation PEER = new Incarnation(2);

  private final Queue<Runnable> rounds = new ArrayDeque<>();
  private final List<Bytes> told = new ArrayList<>();
  private final List<BiConsumer<Incarnation, Bytes>> listeners = new ArrayList<>();
  private final CausalPast past = new CausalPast(SELF);
  private final EventJournal journal = new EventJournal("a", SELF, past, () -> 5, 64);
  private final CausalFeed feed =
      new CausalFeed(
          journal,
          new PeerDirectory("a", List.of("a", "b"), this),
          new NoteExchange(SELF, this),
          this,
          new FeedCapacity(64, 64, 8));

  @Test
  void nothingIsAskedBeforeTheFirstReadOrAfterTheLease() {
    record(1);
    assertThat(told).isEmpty();

    assertThat(feed.read(null, 10).caughtUp()).as("the peer may yet answer").isFalse();
    runRounds(EventSource.PATIENCE_ROUNDS);
    assertThat(feed.read(null, 10).caughtUp()).isTrue();
    runRounds(300);

    assertThat(told).isNotEmpty();
    assertThat(rounds).isEmpty();
  }

  @Test
  void silenceDuringAnEarlierLeaseIsNotHeldAgainstAPeer() {
    feed.read(null, 10);
    runRounds(300);
    past.hear(PEER.id(), 7);
    record(1);

    FeedPage page = feed.read(null, 10);

    assertThat(page.items()).as("no gap before the peer could answer").isEmpty();
    assertThat(page.caughtUp()).isFalse();
  }

  @Test
  void readerThatFallsBehindIsToldHowMuchItMissed() {
    record(3);
    FeedPage first = feed.read(null, 2);
    record(17);
    runRounds(1);

    FeedPage second = feed.read(FeedCursor.parse(first.next()), 100);

    assertThat(first.items()).hasSize(2);
    assertThat(second.missed()).isEqualTo(10);
    assertThat(second.items())
        .extracting(item -> ((Event) item).number())
        .hasSize(8)
        .startsWith(13L);
  }

  @Test
  void cursorOfAnotherIncarnationStartsTheFeedAgain() {
    record(3);

    FeedPage page = feed.read(new FeedCursor(PEER, 2), 100);

    assertThat(page.restarted()).isTrue();
    assertThat(page.items()).hasSize(3);
    assertThatThrownBy(() -> FeedCursor.parse("17")).hasMessageContaining("cursor is malformed");
  }

  @Test
  void versionOneOfTheNotesNeverChanges() {
    assertThat(HexFormat.of().formatHex(answerToPeer()))
        .isEqualTo(
            "11 01 02 07  01 01 61  01 01  01 01  01 05 01 00 00 01 03 04 00 00 01 01 6b 00 01 01 58  00"
                .replace(" ", ""));
  }

  @Test
  void damagedNotesAreIgnoredOrReadButNeverThrow() {
    byte[] answer = answerToPeer();
    answer[2] = (byte) SELF.id();
    var random = new Random(1);
    for (int run = 0; run < 20_000; run++) {
      byte[] note = Arrays.copyOf(answer, answer.length - random.nextInt(2));
      note[random.nextInt(note.length)] =
          (byte) (random.nextBoolean() ? random.nextInt() : random.nextInt(8));
      listeners.get(0).accept(PEER, Bytes.of(note));
    }

    assertThat(feed.read(null, 100).items()).isNotEmpty();
  }

  private byte[] answerToPeer() {
    record(1);
    listeners.get(0).accept(PEER, Bytes.of(HexFormat.of().parseHex("1001010700")));
    return told.get(0).toArray();
  }

  private void record(int count) {
    var request = new Request(new UUID(3, 4), "k", Bytes.EMPTY, "east", false);
    IntStream.range(0, count)
        .forEach(unused -> journal.call(EventKind.RECEIVED, request, null, "X"));
  }

  private void runRounds(int count) {
    IntStream.range(0, count).forEach(unused -> rounds.remove().run());
  }

  @Override
  public Incarnation self() {
    return SELF;
  }

  @Override
  public boolean trusts(Incarnation incarnation) {
    return true;
  }

  @Override
  public boolean suspects(Incarnation incarnation) {
    return false;
  }

  @Override
  public Voters voters() {
    return new Voters(List.of(SELF, PEER), 2);
  }

  @Override
  public Map<Incarnation, String> members() {
    return Map.of(SELF, "a", PEER, "b");
  }

  @Override
  public void onChange(Runnable listener) {}

  @Override
  public void tell(Incarnation peer, Bytes note) {
    told.add(note);
  }

  @Override
  public void onNote(BiConsumer<Incarnation, Bytes> listener) {
    listeners.add(listener);
  }

  @Override
  public long nowMillis() {
    return 0;
  }

  @Override
  public Timer after(long delayMillis, Runnable task) {
    rounds.add(task);
    return () -> rounds.remove(task);
  }
}
