package dev.etx.appserver.internal.replica;

import dev.etx.appserver.internal.register.FailureDetector;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.register.PeerMessenger;
import dev.etx.appserver.internal.register.RegisterObserver;
import dev.etx.appserver.internal.register.Scheduler;
import dev.etx.appserver.internal.register.WriteOnceRegisters;
import dev.etx.appserver.internal.spi.ClusterMembership;
import dev.etx.appserver.internal.spi.ReplicaBoard;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.function.Consumer;

/** One incarnation of a replica, which needs no list of the others. It keeps up the heartbeat. */
public final class ReplicaMember implements ClusterMembership {
  /** A request is shown to the others once it has run for one or two of these. */
  private static final long SHOW_MILLIS = 40;

  private final ReplicaSettings settings;
  private final ReplicaBoard board;
  private final Scheduler scheduler;
  private final ReplicaDetector detector;
  private final ReplicaRegisters registers;
  private final ReplicaMail mail;
  private final Consumer<Future<?>> onLeaving;
  private final Set<UUID> shown = new LinkedHashSet<>();
  private Set<UUID> runningBefore = Set.of();
  private boolean looking;
  private boolean beating;
  private boolean beatWanted;
  private boolean left;

  /**
   * Takes what to tell when it leaves, so that its process can wait for the home to hear of that.
   */
  public ReplicaMember(
      Incarnation self,
      ReplicaSettings settings,
      ReplicaBoard board,
      Scheduler scheduler,
      RegisterObserver observer,
      Consumer<Future<?>> onLeaving) {
    this.settings = settings;
    this.board = board;
    this.scheduler = scheduler;
    this.onLeaving = onLeaving;
    detector = new ReplicaDetector(self, settings, board, scheduler, observer);
    registers = new ReplicaRegisters(detector, board, scheduler, observer, this::lookSoon);
    mail = new ReplicaMail(detector, board, scheduler);
  }

  @Override
  public WriteOnceRegisters registers() {
    return registers;
  }

  @Override
  public FailureDetector detector() {
    return detector;
  }

  @Override
  public PeerMessenger peers() {
    return mail;
  }

  @Override
  public void start() {
    beat();
    detector.list();
    scheduler.every(
        settings.beatMillis(),
        () -> {
          beat();
          detector.tick(mail.isBusy());
          mail.poll();
        });
  }

  @Override
  public void leave() {
    left = true;
    mail.stop();
    var heard = new CompletableFuture<>();
    onLeaving.accept(heard);
    board.leave(heard::complete);
  }

  private void beat() {
    beatWanted = beating;
    if (beating || left) {
      return;
    }
    beating = true;
    // One that has ended stays a little longer, for a duplicate that just missed its receipt.
    shown.retainAll(registers.subjects());
    board.beat(
        settings.name(),
        Set.copyOf(shown),
        reply -> {
          beating = false;
          if (reply.isOk()) {
            detector.beaten();
            if (beatWanted) {
              beat();
            }
          }
        });
  }

  /** One timer serves all requests, and one that ends within a period costs no write. */
  private void lookSoon() {
    if (!looking) {
      looking = true;
      scheduler.after(SHOW_MILLIS, this::showLasting);
    }
  }

  private void showLasting() {
    looking = false;
    Set<UUID> running = new LinkedHashSet<>(registers.subjects());
    running.removeIf(request -> shown.contains(request) || !registers.isRunning(request));
    int before = shown.size();
    running.stream()
        .filter(runningBefore::contains)
        .limit((long) ReplicaBoard.MAX_RUNNING - before)
        .forEach(shown::add);
    runningBefore = running;
    if (!running.isEmpty()) {
      lookSoon();
    }
    if (shown.size() > before) {
      beat();
    }
  }
}
