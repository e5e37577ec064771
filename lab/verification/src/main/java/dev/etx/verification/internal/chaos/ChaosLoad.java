package dev.etx.verification.internal.chaos;

import dev.etx.client.EtxResponse;
import dev.etx.testbed.internal.process.Await;
import dev.etx.testbed.internal.process.Workspace;
import dev.etx.verification.internal.chaos.audit.AuditingClient;
import dev.etx.verification.internal.chaos.audit.TransferRequest;
import dev.etx.verification.internal.chaos.fault.LoadPause;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.random.RandomGenerator;

/** Clients that keep the bank busy with every kind of request while the faults go on. */
final class ChaosLoad {
  /** Few enough for transfers to meet on a row now and then, and to deadlock by themselves. */
  private static final int ACCOUNTS_PER_DATABASE = 60;

  private static final long BALANCE = 1_000_000_000;
  private static final int LAST_REPLAYS_PER_CLIENT = 100;

  private record Answered(TransferRequest transfer, String key) {}

  private final AuditingClient teller;
  private final LoadPause lull;
  private final long periodNanos;
  private final List<Thread> clients = new ArrayList<>();
  private volatile boolean stopping;

  private ChaosLoad(AuditingClient teller, LoadPause lull, long periodNanos) {
    this.teller = teller;
    this.lull = lull;
    this.periodNanos = periodNanos;
  }

  /**
   * Opens the accounts and starts the clients, which together send at most {@code rate} a second.
   */
  static ChaosLoad start(AuditingClient teller, LoadPause lull, long seed, int clients, int rate) {
    for (int i = 0; i < ACCOUNTS_PER_DATABASE; i++) {
      teller.openAccount("east-" + i, BALANCE);
      teller.openAccount("west-" + i, BALANCE);
    }
    var load = new ChaosLoad(teller, lull, TimeUnit.SECONDS.toNanos(clients) / rate);
    var seeds = new SplittableRandom(seed);
    for (int i = 0; i < clients; i++) {
      RandomGenerator random = seeds.split();
      load.clients.add(Workspace.daemon("chaos-client-" + i, () -> load.run(random)));
    }
    load.clients.forEach(Thread::start);
    return load;
  }

  /** Lets the clients finish. One that is still waiting after the limit gives up, unanswered. */
  void stop(Duration limit) {
    stopping = true;
    if (!Await.within(limit, this::isOver)) {
      clients.forEach(Thread::interrupt);
      Await.until("the clients to stop", this::isOver);
    }
  }

  private boolean isOver() {
    return clients.stream().noneMatch(Thread::isAlive);
  }

  private void run(RandomGenerator random) {
    var answered = new ArrayList<Answered>();
    while (!stopping) {
      long next = System.nanoTime() + random.nextLong(2 * periodNanos + 1);
      lull.outside(() -> request(answered, random));
      LockSupport.parkNanos(next - System.nanoTime());
    }
    int replays = Math.min(LAST_REPLAYS_PER_CLIENT, answered.size());
    for (int i = 0; i < replays && !Thread.currentThread().isInterrupted(); i++) {
      replay(answered, random);
    }
  }

  private void request(List<Answered> answered, RandomGenerator random) {
    if (!answered.isEmpty() && random.nextInt(10) == 0) {
      replay(answered, random);
    } else {
      TransferRequest transfer = invent(random);
      send(transfer, random).ifPresent(got -> answered.add(new Answered(transfer, got.key())));
    }
  }

  private void replay(List<Answered> answered, RandomGenerator random) {
    Answered earlier = answered.get(random.nextInt(answered.size()));
    if (random.nextBoolean()) {
      teller.issue(earlier.transfer(), earlier.key());
    } else {
      teller.record(earlier.transfer(), () -> teller.client().cancel(earlier.key()));
    }
  }

  private TransferRequest invent(RandomGenerator random) {
    int first = random.nextInt(ACCOUNTS_PER_DATABASE);
    int second = (first + random.nextInt(1, ACCOUNTS_PER_DATABASE)) % ACCOUNTS_PER_DATABASE;
    boolean fromEast = random.nextBoolean();
    boolean toEast = random.nextInt(4) == 0 ? fromEast : !fromEast;
    String from = (fromEast ? "east-" : "west-") + first;
    String to = (toEast ? "east-" : "west-") + second;
    long amount = random.nextLong(1, 1000);
    return switch (random.nextInt(30)) {
      case 0 -> teller.plan(from, to, 10 * BALANCE);
      // Refused only after the withdrawal, which must then be undone.
      case 1 -> teller.plan(from, to + "-closed", amount);
      default -> teller.plan(from, to, amount);
    };
  }

  private Optional<EtxResponse> send(TransferRequest transfer, RandomGenerator random) {
    String key = transfer.reference();
    return switch (random.nextInt(20)) {
      case 0 -> racing(transfer, () -> teller.issue(transfer, key));
      case 1 -> racing(transfer, () -> teller.record(transfer, () -> teller.client().cancel(key)));
      case 2, 3, 4, 5 -> teller.issue(transfer, key);
      default -> teller.record(transfer, () -> teller.client().issue(transfer.request()));
    };
  }

  /** Issues the transfer while a rival call for the same key is under way. */
  private Optional<EtxResponse> racing(TransferRequest transfer, Runnable rival) {
    Thread other = Workspace.daemon("chaos-rival", rival);
    other.start();
    Optional<EtxResponse> response = teller.issue(transfer, transfer.reference());
    try {
      other.join();
    } catch (InterruptedException e) {
      other.interrupt();
      Thread.currentThread().interrupt();
    }
    return response;
  }
}
