package dev.etx.verification.internal.soak;

import dev.etx.testbed.internal.database.DatabaseKind;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** {@code etx soak}. */
@Command(
    name = "soak",
    description = "Send a million requests to three servers, and see whether their heaps grow.",
    sortOptions = false,
    footer = {
      "%nEach server has -Xmx256m. PostgreSQL runs with fsync off, since nothing crashes.",
      "Exits with 1 if the books are wrong, or if a heap after a full collection is over 10%% larger",
      "at the end than after a tenth of the requests."
    })
public final class SoakCommand implements Callable<Integer> {
  private static final long MAX_REQUESTS = 1_000_000_000;
  private static final int MAX_CLIENTS = 128;

  @Spec
  @SuppressWarnings("NullAway.Init")
  private CommandSpec spec;

  @Option(names = "--requests", paramLabel = "N", description = "How many (default: 1000000).")
  private long requests = 1_000_000;

  @Option(
      names = "--database",
      paramLabel = "KIND",
      description = "h2, postgresql or mariadb (default: postgresql).")
  private DatabaseKind database = DatabaseKind.POSTGRESQL;

  @Option(names = "--clients", paramLabel = "N", description = "Concurrent clients (default: 24).")
  private int clients = 24;

  @Option(
      names = "--retention",
      paramLabel = "SECONDS",
      description = "The servers' etx.retention, and the clients' timeout (default: 30).")
  private int retentionSeconds = 30;

  @Option(
      names = "--property",
      paramLabel = "KEY=VALUE",
      description = "A property for every server, such as etx.one-phase=false.")
  private Map<String, String> properties = new LinkedHashMap<>();

  @Option(names = "--json", description = "End with the figures as one JSON object.")
  private boolean json;

  @Override
  public Integer call() {
    require(requests >= 10 && requests <= MAX_REQUESTS, "--requests is from 10 to " + MAX_REQUESTS);
    require(clients >= 1 && clients <= MAX_CLIENTS, "--clients is from 1 to " + MAX_CLIENTS);
    require(retentionSeconds >= 1, "--retention is 1 or more, not " + retentionSeconds);
    PrintWriter out = new PrintWriter(spec.commandLine().getOut(), true);
    Duration retention = Duration.ofSeconds(retentionSeconds);
    SoakReport report =
        new SoakRun(database, requests, clients, retention, properties, out::println).run();
    report.print(out);
    if (json) {
      out.println(report.toJson());
    }
    if (!report.violations().isEmpty()) {
      return fail("the databases differ from what the clients were told.");
    }
    return report.overgrown().isEmpty() ? 0 : fail("a heap grew by more than 10%.");
  }

  private void require(boolean condition, String otherwise) {
    if (!condition) {
      throw new ParameterException(spec.commandLine(), otherwise);
    }
  }

  private int fail(String why) {
    spec.commandLine().getErr().println(spec.qualifiedName() + ": " + why);
    return 1;
  }
}
