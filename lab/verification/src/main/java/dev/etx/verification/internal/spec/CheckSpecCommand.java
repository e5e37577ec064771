package dev.etx.verification.internal.spec;

import dev.etx.verification.internal.spec.SpecCheck.Checked;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** {@code etx check-spec}. */
@Command(
    name = "check-spec",
    description = "Model-check the TLA+ specifications with TLC.",
    footer = "%nExits with 1 if a property is violated, or --coverage finds a dead action.")
@SuppressWarnings("NullAway.Init")
public final class CheckSpecCommand implements Callable<Integer> {
  @Spec private CommandSpec command;

  @Option(names = "--large", description = "Check the large models, which take minutes.")
  private boolean large;

  @Option(names = "--model", paramLabel = "NAME", description = "Check only this one; repeatable.")
  private List<String> names = new ArrayList<>();

  @Option(
      names = "--spec",
      paramLabel = "DIR",
      description = "Read the specifications from here. Default: the built-in copy of spec/.")
  private @Nullable Path folder;

  @Option(
      names = "--coverage",
      description = "Also fail if no model takes some action. Twice as slow.")
  private boolean coverage;

  @Option(names = "--jobs", paramLabel = "N", description = "Cores to use. Default: all.")
  private int jobs = Runtime.getRuntime().availableProcessors();

  @Option(
      names = "--timeout",
      paramLabel = "SECONDS",
      description = "The time limit of each model. Default: ${DEFAULT-VALUE}.")
  private int timeoutSeconds = 1800;

  @Option(names = "--json", description = "End the output with one line of JSON.")
  private boolean json;

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (jobs < 1 || timeoutSeconds < 1) {
      throw new ParameterException(
          command.commandLine(), "--jobs and --timeout must be at least 1.");
    }
    SpecFiles specs = folder == null ? SpecFiles.bundled() : SpecFiles.read(folder);
    List<SpecModel> models = chosen(specs);
    // A small model is over before a second worker pays, so small ones run side by side.
    int sideBySide = large ? 1 : Math.min(jobs, 4);
    var tlc = new TlcRunner(large ? jobs : 1, Duration.ofSeconds(timeoutSeconds), false);
    List<Checked> results = new SpecCheck(specs, tlc, sideBySide, coverage).run(models, this::show);

    List<Checked> violated = results.stream().filter(checked -> !checked.isAsExpected()).toList();
    // A run that stops early may well leave actions untaken.
    Map<String, Long> steps = violated.isEmpty() ? SpecCheck.steps(results) : Map.of();
    List<String> dead =
        steps.keySet().stream()
            .filter(action -> Long.valueOf(0).equals(steps.get(action)))
            .toList();
    long states = results.stream().mapToLong(checked -> checked.output().states()).sum();
    PrintWriter err = command.commandLine().getErr();
    for (Checked checked : violated) {
      TlcOutput output = checked.output();
      String why = output.violation().isPresent() ? output.counterexample() : checked.verdict();
      err.printf("%nIn %s:%n%s%n", checked.model().name(), why);
    }
    if (!dead.isEmpty()) {
      err.println("No model takes " + String.join(", ", dead) + ". Fix its guard or add a model.");
    }
    say("%d models, %,d states, %d violations".formatted(models.size(), states, violated.size()));
    if (json) {
      say(report(results, states, violated.size(), steps).toString());
    }
    return violated.isEmpty() && dead.isEmpty() ? 0 : 1;
  }

  private List<SpecModel> chosen(SpecFiles specs) {
    String set = large ? "large" : "small";
    List<SpecModel> all = specs.models(set);
    if (all.isEmpty()) {
      throw new ParameterException(
          command.commandLine(), "There are no models. Add " + set + "/MODULE.NAME.cfg files.");
    }
    List<String> known = all.stream().map(SpecModel::name).toList();
    for (String name : names) {
      if (!known.contains(name)) {
        throw new ParameterException(
            command.commandLine(),
            "There is no %s model '%s'. Choose from %s.".formatted(set, name, known));
      }
    }
    return all.stream().filter(model -> names.isEmpty() || names.contains(model.name())).toList();
  }

  private void show(Checked checked) {
    say(
        String.format(
            Locale.ROOT,
            "%-16s %,10d states %4d s  %-4s %s",
            checked.model().name(),
            checked.output().states(),
            checked.time().toSeconds(),
            checked.verdict(),
            checked.model().purpose()));
  }

  private static ObjectNode report(
      List<Checked> results, long states, int violations, Map<String, Long> steps) {
    ObjectNode report = JsonMapper.shared().createObjectNode();
    report.put("states", states).put("violations", violations);
    if (!steps.isEmpty()) {
      steps.forEach(report.putObject("steps")::put);
    }
    ArrayNode models = report.putArray("models");
    for (Checked checked : results) {
      models
          .addObject()
          .put("name", checked.model().name())
          .put("states", checked.output().states())
          .put("millis", checked.time().toMillis())
          .put("must_violate", checked.model().expectedViolation().orElse(null))
          .put("violated", checked.output().violation().orElse(null));
    }
    return report;
  }

  private void say(String line) {
    command.commandLine().getOut().println(line);
  }
}
