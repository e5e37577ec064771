package dev.etx.demo.internal.transfers;

import dev.etx.cli.internal.output.CommandOutput;
import dev.etx.cli.internal.output.ProgressBar;
import dev.etx.client.EtxClient;
import dev.etx.demo.internal.cluster.DatabaseOption;
import dev.etx.testbed.internal.cluster.BankCluster;
import dev.etx.testbed.internal.cluster.BankServer;
import dev.etx.testbed.internal.process.Await;
import dev.etx.verification.internal.chaos.audit.AuditResult;
import dev.etx.verification.internal.chaos.audit.AuditingClient;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code etx demo}. */
@Command(
    name = "demo",
    description = "Start a cluster, move money, kill a server mid-commit, audit, and stop.")
@SuppressWarnings("NullAway.Init")
public final class DemoCommand implements Callable<Integer> {
  private static final int MAX_REQUESTS = 100_000;
  private static final Duration CALL_TIMEOUT = Duration.ofSeconds(60);

  /** The times count from SIGKILL, and are null if there was nothing to time. */
  record Result(
      int requests,
      int applied,
      int lost,
      int duplicated,
      int inDoubt,
      int kills,
      int branchesCaught,
      @Nullable Long locksFreeMs,
      @Nullable Long answeredMs,
      int violations) {
    boolean isClean() {
      return applied == requests && inDoubt == 0 && violations == 0;
    }
  }

  @Option(names = "--requests", paramLabel = "N", description = "Transfers to send. Default: 1000.")
  private int requests = 1000;

  @Option(names = "--database", paramLabel = "KIND", description = DatabaseOption.HELP)
  private DatabaseOption databases = DatabaseOption.H2;

  @Mixin private CommandOutput output;

  @Override
  public Integer call() throws SQLException {
    if (requests < 1 || requests > MAX_REQUESTS) {
      throw new IllegalArgumentException("--requests is from 1 to " + MAX_REQUESTS + ".");
    }
    output.say("Starting three application servers and two %s servers...", databases.product());
    long start = System.nanoTime();
    Result result;
    try (var cluster =
        BankCluster.builder().databases(databases.kind(), databases.kind()).start()) {
      output.say("Up after %.1f s: %s", (System.nanoTime() - start) / 1e9, addresses(cluster));
      EtxClient bank = EtxClient.builder(cluster.uris()).timeout(CALL_TIMEOUT).build();
      try (var teller = new AuditingClient(bank, cluster.east(), cluster.west())) {
        result = run(cluster, teller);
      }
    }
    output.say("%nStopped all processes. The demo took %.1f s.", (System.nanoTime() - start) / 1e9);
    output.result(result);
    return result.isClean() && result.kills() > 0 ? 0 : 1;
  }

  private Result run(BankCluster cluster, AuditingClient teller) throws SQLException {
    var bar = new ProgressBar(output, "transfers");
    var transfers = new TransferLoad(teller, requests, bar);
    transfers.openAccounts();

    output.say(
        "%n%d clients send %d transfers, each between the databases east and west.",
        TransferLoad.CLIENTS, requests);
    transfers.start();
    Await.within(Await.PATIENCE, () -> teller.deliveries() >= requests / 3 || transfers.gaveUp());
    BankServer victim = cluster.servers().get(0);
    Optional<ServerKill> kill =
        transfers.gaveUp() ? Optional.empty() : ServerKill.midCommit(cluster, victim);
    transfers.letEnd();
    kill.ifPresent(done -> announce(done, victim, bar));
    transfers.awaitEnd();
    bar.erase();
    Long answeredMillis = kill.isPresent() ? recount(kill.get(), cluster, transfers) : null;

    AuditResult audit = teller.audit();
    var result =
        new Result(
            audit.requests(),
            audit.applied(),
            audit.lost() + audit.partial(),
            audit.duplicated(),
            audit.inDoubt(),
            (int) kill.stream().count(),
            kill.map(done -> done.branches().size()).orElse(0),
            kill.flatMap(ServerKill::freedMillis).orElse(null),
            answeredMillis,
            audit.violations().size());
    report(result, cluster, audit);
    return result;
  }

  private static void announce(ServerKill kill, BankServer victim, ProgressBar bar) {
    String where =
        kill.branches().stream()
            .map(caught -> caught.database().name())
            .distinct()
            .collect(Collectors.joining(" and "));
    int count = kill.branches().size();
    bar.say(
        "Killed server %s with SIGKILL while it had %d %s prepared, in %s."
            .formatted(victim, count, count == 1 ? "branch" : "branches", where));
    bar.say(
        kill.freedMillis()
            .map(
                millis ->
                    "The other two had finished its work and freed its locks after "
                        + millis
                        + " ms.")
            .orElse("The other two did not finish its work."));
  }

  /** Tells what became of each transfer that was caught, and returns the longest wait. */
  private @Nullable Long recount(ServerKill kill, BankCluster cluster, TransferLoad transfers)
      throws SQLException {
    Long longest = null;
    for (ServerKill.Fate fate : kill.fates(cluster.east())) {
      Long answeredNanos = transfers.answeredNanos().get(fate.key());
      if (answeredNanos != null) {
        long millis = Duration.ofNanos(answeredNanos - kill.atNanos()).toMillis();
        longest = longest == null ? millis : Math.max(longest, millis);
        output.say(
            "They %s. Its client had the answer %d ms after the kill.",
            fate.kept()
                ? "committed " + fate.key() + ", as had been decided"
                : "rolled back " + fate.key() + " and ran it again",
            millis);
      }
    }
    return longest;
  }

  private void report(Result result, BankCluster cluster, AuditResult audit) {
    output.say("%nAudit of both databases");
    output.say("  requests      %6d", result.requests());
    output.say("  applied once  %6d", result.applied());
    output.say("  lost          %6d", result.lost());
    output.say("  duplicated    %6d", result.duplicated());
    output.say("  in doubt      %6d", result.inDoubt());
    if (!result.isClean()) {
      cluster.workspace().keepFiles();
      audit.violations().stream().limit(10).forEach(each -> output.complain(each.toString()));
      output.complain("The audit failed. The logs are in " + cluster.workspace().directory());
    } else if (result.kills() == 0) {
      output.complain("The server was never seen with a branch prepared. Run the demo again.");
    }
  }

  private static String addresses(BankCluster cluster) {
    return cluster.servers().stream()
        .map(server -> server.name() + " at " + server.uri().getAuthority())
        .collect(Collectors.joining(", "));
  }
}
