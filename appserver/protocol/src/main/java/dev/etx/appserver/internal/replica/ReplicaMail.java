package dev.etx.appserver.internal.replica;

import dev.etx.appserver.internal.register.Bytes;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.register.PeerMessenger;
import dev.etx.appserver.internal.register.Scheduler;
import dev.etx.appserver.internal.spi.ReplicaBoard;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;

/** Notes between replicas. Each looks for its own at every heartbeat, and often while some come. */
final class ReplicaMail implements PeerMessenger {
  private static final long POLL_MILLIS = 50;
  private static final long BUSY_MILLIS = 2_000;

  /** Beyond this much that the home has yet to take, notes are dropped. */
  private static final long MAX_UNSENT_BYTES = 4 << 20;

  private static final long OVERHEAD_BYTES = 1 << 10;

  private final ReplicaDetector detector;
  private final ReplicaBoard board;
  private final Scheduler scheduler;
  private final List<BiConsumer<Incarnation, Bytes>> listeners = new ArrayList<>();
  private final List<ReplicaBoard.Letter> unsent = new ArrayList<>();
  private long unsentBytes;
  private long busyUntilMillis = Long.MIN_VALUE;
  private boolean sending;
  private boolean polling;
  private boolean stopped;

  ReplicaMail(ReplicaDetector detector, ReplicaBoard board, Scheduler scheduler) {
    this.detector = detector;
    this.board = board;
    this.scheduler = scheduler;
  }

  @Override
  public void tell(Incarnation peer, Bytes note) {
    long cost = note.length() + OVERHEAD_BYTES;
    if (detector.isInTouch() && unsentBytes + cost <= MAX_UNSENT_BYTES) {
      unsent.add(new ReplicaBoard.Letter(peer, note));
      unsentBytes += cost;
      busyUntilMillis = scheduler.nowMillis() + BUSY_MILLIS;
      send();
      poll();
    }
  }

  @Override
  public void onNote(BiConsumer<Incarnation, Bytes> listener) {
    listeners.add(listener);
  }

  boolean isBusy() {
    return scheduler.nowMillis() < busyUntilMillis;
  }

  void stop() {
    stopped = true;
  }

  void poll() {
    if (!polling && detector.hasCompany()) {
      polling = true;
      board.receive(
          reply -> {
            reply.match(this::deliver, fault -> {});
            polling = isBusy();
            if (polling) {
              scheduler.after(
                  POLL_MILLIS,
                  () -> {
                    polling = false;
                    poll();
                  });
            }
          });
    }
  }

  private void deliver(List<ReplicaBoard.Letter> letters) {
    for (ReplicaBoard.Letter letter : stopped ? List.<ReplicaBoard.Letter>of() : letters) {
      busyUntilMillis = scheduler.nowMillis() + BUSY_MILLIS;
      listeners.forEach(listener -> listener.accept(letter.other(), letter.note()));
    }
  }

  private void send() {
    if (!sending && !stopped && !unsent.isEmpty()) {
      sending = true;
      List<ReplicaBoard.Letter> batch = List.copyOf(unsent);
      unsent.clear();
      unsentBytes = 0;
      board.send(
          batch,
          reply -> {
            sending = false;
            send();
          });
    }
  }
}
