package dev.etx.bench.internal.measure;

import dev.etx.bench.internal.arena.BenchCluster;
import dev.etx.bench.internal.arena.BenchServer;
import dev.etx.bench.internal.arena.TransferWorkload;
import dev.etx.bench.internal.report.BenchmarkReport;
import dev.etx.bench.internal.report.ReportPanel;
import dev.etx.bench.internal.report.RoundSamples;
import dev.etx.bench.internal.server.Rival;
import dev.etx.client.EtxClient;
import dev.etx.testbed.internal.database.DatabaseKind;
import dev.etx.testbed.internal.database.TestDatabase;
import dev.etx.testbed.internal.process.Await;
import dev.etx.testbed.internal.process.TestbedException;
import dev.etx.testbed.internal.process.Workspace;
import dev.etx.testbed.internal.proxy.ConnectionTrap;
import dev.etx.testbed.internal.proxy.TcpProxy;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/**
 * Strikes an owner whose branch is prepared, and times its client from then. A proxy keeps west's
 * vote from the owner until the blow. Each blow hits a new process, since a detector that has seen
 * an incarnation pause waits longer for it.
 */
record FailoverBenchmark(BenchCluster arena, BenchmarkReport report) {
  private static final int WARM_UP_TRANSFERS = 30;
  private static final String BAIT = "bait-";

  private enum Blow {
    KILL,
    FREEZE,
    KILL_AND_RESTART
  }

  /** Milliseconds from the signal. Nobody can know of a death before a socket has closed. */
  private record Timing(double answered, double socketClosed) {}

  void ofEtx(int times) {
    add("Etx, SIGKILL", "kill_failover_ms", Rival.ETX, Blow.KILL, times);
    add("Etx, SIGSTOP", "freeze_failover_ms", Rival.ETX, Blow.FREEZE, times);
  }

  void ofOtherModes(int times) {
    add(
        "Etx with no list, SIGKILL",
        "replicas_kill_failover_ms",
        Rival.ETX_REPLICAS,
        Blow.KILL,
        times);
    add(
        "Etx with no list, SIGSTOP",
        "replicas_freeze_failover_ms",
        Rival.ETX_REPLICAS,
        Blow.FREEZE,
        times);
    add("Etx on etcd, SIGKILL", "etcd_kill_failover_ms", Rival.ETX_ETCD, Blow.KILL, times);
    add("Etx on etcd, SIGSTOP", "etcd_freeze_failover_ms", Rival.ETX_ETCD, Blow.FREEZE, times);
  }

  void ofAtomikos(int times) {
    String label = "Atomikos, SIGKILL and restart";
    add(label, "atomikos_restart_ms", Rival.ATOMIKOS, Blow.KILL_AND_RESTART, times);
  }

  private void add(String label, String name, Rival rival, Blow blow, int times) {
    List<Timing> all = Stream.generate(() -> time(rival, blow)).limit(times).toList();
    report.add(
        ReportPanel.FAILOVER,
        label,
        name,
        new RoundSamples(all.stream().map(Timing::answered).toList()));
    if (blow == Blow.KILL && rival == Rival.ETX) {
      RoundSamples closed = new RoundSamples(all.stream().map(Timing::socketClosed).toList());
      report.add(
          ReportPanel.CONDITIONS,
          "From SIGKILL until its sockets close, ms",
          "kill_close_ms",
          closed);
    }
  }

  private Timing time(Rival rival, Blow blow) {
    TestDatabase west = arena.books(rival).west();
    BenchServer victim = arena.victim();
    try (TcpProxy proxy = TcpProxy.to(west.server().port());
        Connection admin = west.connectAsAdmin()) {
      victim.process().kill();
      arena.launch(victim, Set.of(rival), proxy.port());
      victim.awaitReady(rival);
      EtxClient client = arena.newClient(rival);
      int sent = 0;
      while (sent < WARM_UP_TRANSFERS) {
        TransferWorkload.TWO_DATABASES.transfer(client, 1, "warm-" + sent++);
      }
      CompletableFuture<Long> closed = victim.whenSocketCloses(rival);
      // H2 sends a statement's text in one request, and the order to run it in the next.
      ConnectionTrap trap =
          proxy.holdReply(west.server().kind() == DatabaseKind.H2 ? 1 : 0, BAIT, "PREPARE");
      CompletableFuture<Long> answered;
      do {
        if (sent > 10 * WARM_UP_TRANSFERS) {
          throw new TestbedException("no transfer came to the server that was to be struck");
        }
        answered = bait(client, sent++, trap);
      } while (!trap.isHolding());
      if (west.preparedBranches(admin).isEmpty() || answered.isDone()) {
        throw new TestbedException("the owner was not caught with a branch prepared");
      }
      long struck = strike(rival, blow, trap);
      double millis = (answered.join() - struck) / 1e6;
      arena.books(rival).audit(sent, true);
      victim.process().kill();
      return new Timing(millis, (closed.join() - struck) / 1e6);
    } catch (SQLException e) {
      throw new TestbedException("could not list west's prepared branches", e);
    }
  }

  /** Returns when the transfer is answered, by another server, or else is in the trap. */
  private static CompletableFuture<Long> bait(EtxClient client, int number, ConnectionTrap trap) {
    CompletableFuture<Long> answered =
        CompletableFuture.supplyAsync(
            () -> {
              TransferWorkload.TWO_DATABASES.transfer(client, 1, BAIT + number);
              return System.nanoTime();
            },
            task -> Workspace.daemon("bench-bait", task).start());
    Await.until("a transfer to be prepared", () -> answered.isDone() || trap.isHolding());
    if (answered.isDone()) {
      answered.join();
    }
    return answered;
  }

  /** Returns the time just before the signal. */
  private long strike(Rival rival, Blow blow, ConnectionTrap trap) {
    BenchServer victim = arena.victim();
    long struck = System.nanoTime();
    if (blow == Blow.FREEZE) {
      victim.process().signal("STOP");
    } else {
      victim.process().handle().destroyForcibly();
    }
    trap.release();
    if (blow == Blow.KILL_AND_RESTART) {
      victim.process().awaitExit();
      arena.launch(victim, Set.of(rival), arena.books(rival).west().server().port());
    }
    return struck;
  }
}
