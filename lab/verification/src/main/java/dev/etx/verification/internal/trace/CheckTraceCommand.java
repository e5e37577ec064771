package dev.etx.verification.internal.trace;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

/** {@code etx check-trace}. */
@Command(
    name = "check-trace",
    description = "Check that recorded traces are behaviours of the TLA+ specification.",
    footer = "%nExits with 1 if a trace is rejected, empty or malformed.")
@SuppressWarnings("NullAway.Init")
public final class CheckTraceCommand implements Callable<Integer> {
  @Spec private CommandSpec command;

  @Parameters(
      paramLabel = "DIR",
      arity = "1..*",
      description = "The etx.trace-dir of all servers of one run. Name more for more runs.")
  private List<Path> folders;

  @Option(
      names = "--timeout",
      paramLabel = "SECONDS",
      description = "The time limit of each run of TLC. Default: ${DEFAULT-VALUE}.")
  private int timeoutSeconds = 600;

  @Option(names = "--json", description = "End the output with one line of JSON.")
  private boolean json;

  @Override
  public Integer call() throws InterruptedException {
    if (timeoutSeconds < 1) {
      throw new ParameterException(command.commandLine(), "--timeout must be at least 1.");
    }
    ObjectNode report = JsonMapper.shared().createObjectNode();
    boolean accepted = false;
    try {
      TraceCheck check = TraceCheck.of(folders, Duration.ofSeconds(timeoutSeconds));
      accepted = check.accepted();
      show(check, report);
    } catch (IOException e) {
      complain(String.valueOf(e.getMessage()));
      report.put("events", 0).put("error", e.getMessage());
    }
    if (json) {
      command.commandLine().getOut().println(report.put("accepted", accepted));
    }
    return accepted ? 0 : 1;
  }

  private void show(TraceCheck check, ObjectNode report) {
    PrintWriter out = command.commandLine().getOut();
    check.notes().forEach(out::println);
    out.println(
        String.format(
            Locale.ROOT,
            "%s: %,d events of %,d requests in %,d shapes; TLC searched %,d states",
            check.accepted() ? "Accepted" : "Rejected",
            check.events(),
            check.requests(),
            check.shapes(),
            check.states()));
    report.put("events", check.events()).put("requests", check.requests());
    report.put("shapes", check.shapes()).put("states", check.states());
    report.put("rejected_requests", check.rejections().size());
    if (!check.accepted()) {
      TraceRejection first = check.rejections().get(0);
      report
          .putObject("first_rejected")
          .put("file", first.file().toString())
          .put("line", first.line())
          .put("event", first.event())
          .put("request", first.request());
      complain(
          """
          %s:%d: no behaviour explains this %s of request %s (%d rejected in all).
          The rule: %s.
          This is a bug in Etx, unless a server was not traced, the servers' clocks differ,
          or a person finished a branch."""
              .formatted(
                  first.file(),
                  first.line(),
                  first.event(),
                  first.request(),
                  check.rejections().size(),
                  first.rule()));
    }
  }

  private void complain(String message) {
    command.commandLine().getErr().println(command.qualifiedName() + ": " + message);
  }
}
