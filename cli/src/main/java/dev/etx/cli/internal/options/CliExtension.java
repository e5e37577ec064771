package dev.etx.cli.internal.options;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.ServiceLoader;
import picocli.CommandLine;

/** What a checkout adds to the operator's commands. The operator's jar has none. */
public interface CliExtension {
  static Optional<CliExtension> find() {
    return ServiceLoader.load(CliExtension.class).findFirst();
  }

  void addCommands(CommandLine etx);

  /** The URLs of the cluster that {@code etx up} started, if it runs. */
  List<String> localServers() throws IOException;

  /** That cluster's admin token, unless it would go to a server that is not the cluster's own. */
  Optional<String> localToken(List<String> urls) throws IOException;
}
