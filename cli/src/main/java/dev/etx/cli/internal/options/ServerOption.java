package dev.etx.cli.internal.options;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Option;

/** The option that says which servers to ask. */
public final class ServerOption {
  @Option(
      names = {"-s", "--server"},
      paramLabel = "URL",
      split = ",",
      description =
          "The servers. Default: ETX_SERVERS, or in a checkout the cluster that 'etx up' started.")
  private List<String> given = new ArrayList<>();

  public List<String> urls() throws IOException {
    if (!given.isEmpty()) {
      return given;
    }
    String listed = System.getenv("ETX_SERVERS");
    if (listed != null && !listed.isBlank()) {
      return List.of(listed.split(",", -1));
    }
    Optional<CliExtension> checkout = CliExtension.find();
    if (checkout.isEmpty()) {
      throw new IllegalStateException("No server is known. Give --server URL, or set ETX_SERVERS.");
    }
    List<String> local = checkout.get().localServers();
    if (local.isEmpty()) {
      throw new IllegalStateException("No server is known. Give --server URL, or run 'etx up'.");
    }
    return local;
  }
}
