package dev.etx.demo.internal.cluster;

import dev.etx.cli.internal.output.CommandOutput;
import dev.etx.client.EtxClient;
import dev.etx.testbed.internal.cluster.BankCluster;
import dev.etx.testbed.internal.cluster.BankServer;
import dev.etx.testbed.internal.cluster.ClusterBuilder;
import dev.etx.testbed.internal.process.Await;
import dev.etx.verification.internal.chaos.audit.AuditingClient;
import dev.etx.verification.internal.chaos.fault.RegisterSetup;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code etx up}. */
@Command(name = "up", description = "Start a local cluster of the bank example, to play with.")
@SuppressWarnings("NullAway.Init")
public final class UpCommand implements Callable<Integer> {
  private static final long OPENING_CENTS = 100_000;

  record Member(String name, String url, long pid) {}

  record Started(
      List<String> servers,
      List<Member> members,
      String dashboard,
      String logs,
      String adminTokenFile,
      String config) {}

  @Option(names = "--servers", paramLabel = "N", description = "From 1 to 7. Default: 3.")
  private int servers = 3;

  @Option(names = "--database", paramLabel = "KIND", description = DatabaseOption.HELP)
  private DatabaseOption databases = DatabaseOption.H2;

  @Option(
      names = "--registers",
      paramLabel = "MODE",
      description =
          "consensus, replicas, or etcd, which needs the etcd-server package. Default: consensus.")
  private RegisterSetup registers = RegisterSetup.CONSENSUS;

  @Mixin private CommandOutput output;

  @Override
  public Integer call() throws Exception {
    var builder =
        BankCluster.builder()
            .servers(servers)
            .databases(databases.kind(), databases.kind())
            .detachable()
            .progress(output.err()::println);
    if (registers == RegisterSetup.ETCD) {
      builder.etcd(1);
    } else if (registers == RegisterSetup.REPLICAS) {
      builder.withoutList();
    }
    LocalCluster local = LocalCluster.locate();
    return local.exclusively(() -> start(builder, local));
  }

  private int start(ClusterBuilder builder, LocalCluster local) throws IOException {
    if (local.isRunning()) {
      throw new IllegalStateException(
          "A cluster is already up at " + local.servers() + ". Run 'etx down' first.");
    }
    local.stop();
    try (BankCluster cluster = builder.start()) {
      EtxClient bank = EtxClient.builder(cluster.uris()).timeout(Await.PATIENCE).build();
      try (var teller = new AuditingClient(bank, cluster.east(), cluster.west())) {
        teller.openAccount("east-demo", OPENING_CENTS);
        teller.openAccount("west-demo", OPENING_CENTS);
      }
      local.adopt(cluster);
      describe(cluster, local);
    }
    return 0;
  }

  private void describe(BankCluster cluster, LocalCluster local) {
    List<Member> members = cluster.servers().stream().map(UpCommand::member).toList();
    output.say("The bank is up, on the %s databases east and west.", databases.product());
    members.forEach(each -> output.say("  %s  %s  pid %d", each.name(), each.url(), each.pid()));
    String dashboard = members.get(0).url() + "/etx/dashboard";
    output.say("Dashboard:   %s (any user name; the password is the admin token)", dashboard);
    output.say("Admin token: in %s", local.adminToken());
    output.say("Logs:        %s", cluster.workspace().directory());
    output.say(
        "%nAccounts east-demo and west-demo hold %d cents each. Run this twice:", OPENING_CENTS);
    output.say(
        "  ./etx send /transfers --key rent '%s'",
        "{\"from\":\"east-demo\",\"to\":\"west-demo\",\"amount\":5}");
    output.say("  curl %s/accounts/west-demo", members.get(0).url());
    output.say("Look at it with ./etx status or ./etx watch, and stop it with ./etx down");
    output.result(
        new Started(
            members.stream().map(Member::url).toList(),
            members,
            dashboard,
            cluster.workspace().directory().toString(),
            local.adminToken().toString(),
            local.settings().toString()));
  }

  private static Member member(BankServer server) {
    return new Member(server.name(), server.uri().toString(), server.process().handle().pid());
  }
}
