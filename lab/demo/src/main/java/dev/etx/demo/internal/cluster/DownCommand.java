package dev.etx.demo.internal.cluster;

import dev.etx.cli.internal.output.CommandOutput;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code etx down}. */
@Command(name = "down", description = "Stop the local cluster, and delete its data and logs.")
@SuppressWarnings("NullAway.Init")
public final class DownCommand implements Callable<Integer> {
  @Mixin private CommandOutput output;

  @Override
  public Integer call() throws Exception {
    LocalCluster local = LocalCluster.locate();
    int stopped = local.exclusively(local::stop);
    output.say("%s", stopped == 0 ? "No cluster is up." : "Stopped " + stopped + " processes.");
    output.result(Map.of("stopped", stopped));
    return 0;
  }
}
