package dev.etx.verification.internal.simulation;

import dev.etx.verification.internal.simulation.engine.InjectedFault;
import dev.etx.verification.internal.simulation.engine.RarePath;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;
import tools.jackson.databind.json.JsonMapper;

/** {@code etx simulate}. */
@Command(
    name = "simulate",
    description = "Run the protocol against simulated faults, one seed after another.",
    sortOptions = false,
    footer = "%nExits with 1 if a seed breaks a property, and prints that run's history.")
public final class SimulateCommand implements Callable<Integer> {
  private static final int MAX_THREADS = 256;
  private static final int PROGRESS_RUNS = 10_000;

  /** A run that never finishes repeats itself, and what explains it comes early. */
  private static final int MAX_HISTORY_LINES = 2000;

  @Spec
  @SuppressWarnings("NullAway.Init")
  private CommandSpec spec;

  @Option(names = "--seed", paramLabel = "FIRST", description = "The first seed (default: 1).")
  private long firstSeed = 1;

  @Option(names = "--runs", paramLabel = "N", description = "How many seeds (default: 1000).")
  private long runs = 1000;

  @Option(
      names = "--threads",
      paramLabel = "N",
      description = "How many seeds run at once (default: 1). The output is the same.")
  private int threads = 1;

  @Option(
      names = "--registers",
      paramLabel = "MODE",
      description = "consensus (the default), etcd, or replicas with no list.")
  private SimulatedMode mode = SimulatedMode.CONSENSUS;

  @Option(names = "--history", description = "Print the first seed's whole history.")
  private boolean history;

  @Option(
      names = "--trace-dir",
      paramLabel = "DIR",
      description =
          "Write traces for check-trace there; for several runs, in a folder seed-N each.")
  private @Nullable Path traceDir;

  @Option(names = "--json", description = "End with the figures as one JSON object.")
  private boolean json;

  @Override
  public Integer call() {
    require(runs >= 1, "--runs must be 1 or more, not " + runs);
    require(firstSeed <= Long.MAX_VALUE - (runs - 1), "the last seed is too large: lower --seed");
    require(threads >= 1 && threads <= MAX_THREADS, "--threads must be from 1 to " + MAX_THREADS);
    prepareTraceDir();
    PrintWriter out = spec.commandLine().getOut();
    if (history) {
      SimulationRun.withHistory(firstSeed, mode).history().forEach(out::println);
    }
    long startNanos = System.nanoTime();
    SimulationTotals campaign =
        SimulationTotals.run(firstSeed, runs, threads, this::run, this::showProgress);
    long perSecond = Math.round(runs * 1e9 / (System.nanoTime() - startNanos));
    Map<String, Long> faults = counts(InjectedFault.values(), campaign.tally()::of);
    Map<String, Long> paths = counts(RarePath.values(), campaign.tally()::of);
    printCounts(out, "Faults injected", faults);
    printCounts(out, "Paths reached", paths);
    printFailures(out, campaign);
    out.printf(
        "%d runs from seed %d, %d a second: %d faults, %d violations, digest %s%n",
        runs,
        firstSeed,
        perSecond,
        campaign.tally().faults(),
        campaign.violations(),
        campaign.digest());
    if (json) {
      out.println(toJson(campaign, faults, paths));
    }
    out.flush();
    return campaign.violations() == 0 ? 0 : 1;
  }

  private SimulationRun run(long seed) {
    if (traceDir == null) {
      return SimulationRun.of(seed, mode);
    }
    return SimulationRun.traced(
        seed, mode, runs == 1 ? traceDir : traceDir.resolve("seed-" + seed));
  }

  /** Two traces of one seed in a folder would read as one run in which everything happens twice. */
  private void prepareTraceDir() {
    if (traceDir != null) {
      try (var entries = Files.list(Files.createDirectories(traceDir))) {
        require(entries.findAny().isEmpty(), traceDir + " is not empty: name a new --trace-dir");
      } catch (IOException e) {
        require(false, "--trace-dir must be a folder that can be written: " + e);
      }
    }
  }

  private void require(boolean condition, String otherwise) {
    if (!condition) {
      throw new ParameterException(spec.commandLine(), otherwise);
    }
  }

  private void showProgress(SimulationTotals soFar) {
    if (soFar.runs() % PROGRESS_RUNS == 0 && soFar.runs() < runs) {
      PrintWriter err = spec.commandLine().getErr();
      err.printf("%d of %d runs, %d violations%n", soFar.runs(), runs, soFar.violations());
      err.flush();
    }
  }

  private void printFailures(PrintWriter out, SimulationTotals campaign) {
    var first = campaign.failedSeeds().values().stream().flatMap(List::stream).min(Long::compare);
    if (first.isEmpty()) {
      return;
    }
    List<String> lines = SimulationRun.withHistory(first.get(), mode).history();
    out.printf("History of seed %d, in milliseconds:%n", first.get());
    lines.stream().limit(MAX_HISTORY_LINES).forEach(out::println);
    if (lines.size() > MAX_HISTORY_LINES) {
      out.println("...");
      out.println(lines.get(lines.size() - 1));
    }
    PrintWriter err = spec.commandLine().getErr();
    out.flush();
    campaign
        .failedSeeds()
        .forEach(
            (broken, seeds) -> err.printf("%s is broken by seeds %s%n", broken.label(), seeds));
    err.printf(
        "Replay one with: etx simulate --seed %d --runs 1 --history%s%n",
        first.get(),
        mode == SimulatedMode.CONSENSUS
            ? ""
            : " --registers " + mode.name().toLowerCase(Locale.ROOT));
    err.flush();
  }

  /** It leaves out the rate, so that the same seeds always give the same line. */
  private String toJson(
      SimulationTotals campaign, Map<String, Long> faults, Map<String, Long> paths) {
    Map<String, Object> figures = new LinkedHashMap<>();
    figures.put("seed", firstSeed);
    figures.put("runs", campaign.runs());
    figures.put("faults", campaign.tally().faults());
    figures.put("violations", campaign.violations());
    figures.put("digest", campaign.digest());
    figures.put(
        "failed_seeds",
        campaign.failedSeeds().values().stream().flatMap(List::stream).sorted().toList());
    figures.put("faults_by_kind", faults);
    figures.put("paths", paths);
    return new JsonMapper().writeValueAsString(figures);
  }

  private static <T extends Enum<T>> Map<String, Long> counts(T[] kinds, ToLongFunction<T> count) {
    Map<String, Long> counts = new LinkedHashMap<>();
    for (T kind : kinds) {
      counts.put(kind.name().toLowerCase(Locale.ROOT), count.applyAsLong(kind));
    }
    return counts;
  }

  private static void printCounts(PrintWriter out, String title, Map<String, Long> counts) {
    out.println(title + ":");
    counts.forEach((name, count) -> out.printf("  %-26s %10d%n", name.replace('_', ' '), count));
  }
}
