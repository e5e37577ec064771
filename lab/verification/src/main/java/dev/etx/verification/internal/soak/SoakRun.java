package dev.etx.verification.internal.soak;

import dev.etx.client.EtxClient;
import dev.etx.testbed.internal.cluster.BankCluster;
import dev.etx.testbed.internal.cluster.ClusterBuilder;
import dev.etx.testbed.internal.database.DatabaseKind;
import dev.etx.testbed.internal.database.DatabaseServer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * Starts three bank servers, and weighs their heaps after a tenth of the requests and after all.
 */
record SoakRun(
    DatabaseKind kind,
    long requests,
    int clients,
    Duration retention,
    Map<String, String> properties,
    Consumer<String> progress) {

  /** Nothing crashes here, so waiting for the disk would only make the run longer. */
  private static final Map<String, String> QUICK_POSTGRESQL =
      Map.of(
          "fsync", "off",
          "full_page_writes", "off",
          "shared_buffers", "256MB",
          "autovacuum_naptime", "15s");

  SoakReport run() {
    Map<String, String> settings = kind == DatabaseKind.POSTGRESQL ? QUICK_POSTGRESQL : Map.of();
    try (DatabaseServer databases = kind.start(settings, "east", "west");
        BankCluster cluster = describe(databases).start()) {
      try {
        return soak(cluster);
      } catch (RuntimeException e) {
        cluster.workspace().keepFiles();
        progress.accept("the servers' logs are in " + cluster.workspace().directory());
        throw e;
      }
    }
  }

  private ClusterBuilder describe(DatabaseServer databases) {
    ClusterBuilder builder =
        BankCluster.builder()
            .databases(databases.database("east"), databases.database("west"))
            .jvmOptions("-Xms256m", "-Xmx256m", "-XX:TieredStopAtLevel=4")
            .jvmOptions(HeapHistogram.JVM_OPTIONS.toArray(String[]::new))
            .property("etx.retention", retention.toSeconds() + "s")
            .property("etx.require-durability", "false")
            .progress(progress);
    properties.forEach(builder::property);
    return builder;
  }

  private SoakReport soak(BankCluster cluster) {
    // A retry later than the retention would rightly run again.
    EtxClient client = EtxClient.builder(cluster.uris()).timeout(retention).build();
    var crowd = new SoakLoad(client, clients, progress);
    long start = System.nanoTime();
    crowd.sendUpTo(requests / 10);
    List<HeapHistogram> early = heaps(cluster);
    crowd.sendUpTo(requests);
    Duration took = Duration.ofNanos(System.nanoTime() - start);
    List<HeapHistogram> late = heaps(cluster);
    long receipts = Long.parseLong(cluster.east().query("SELECT COUNT(*) FROM etx_receipt").get(0));
    progress.accept("checking the books");
    AnsweredTotals books = crowd.books();
    List<SoakReport.Server> servers =
        IntStream.range(0, early.size())
            .mapToObj(
                i ->
                    new SoakReport.Server(
                        cluster.servers().get(i).name(), early.get(i), late.get(i)))
            .toList();
    return new SoakReport(
        requests, took, books, receipts, servers, books.violations(cluster.east(), cluster.west()));
  }

  private List<HeapHistogram> heaps(BankCluster cluster) {
    List<HeapHistogram> heaps =
        cluster.servers().stream().map(server -> HeapHistogram.of(cluster, server)).toList();
    progress.accept(
        "KiB of heap after a full collection: "
            + heaps.stream().map(heap -> heap.bytes() / 1024).toList());
    return heaps;
  }
}
