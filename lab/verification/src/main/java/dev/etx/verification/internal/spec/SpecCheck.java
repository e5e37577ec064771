package dev.etx.verification.internal.spec;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/**
 * Checks a list of models.
 *
 * @param jobs how many are checked side by side
 * @param coverage count each action's steps, which takes about twice as long
 */
record SpecCheck(SpecFiles specs, TlcRunner tlc, int jobs, boolean coverage) {
  /** Longer than any run, so that TLC prints coverage only at the end. */
  private static final String COVERAGE_MINUTES = "10000";

  /** One model's result. */
  record Checked(SpecModel model, TlcOutput output, Duration time) {
    boolean isAsExpected() {
      return output.violation().equals(model.expectedViolation());
    }

    String verdict() {
      if (isAsExpected()) {
        return output.violation().map(property -> "ok, breaks " + property + ":").orElse("ok");
      }
      return output
          .violation()
          .map(property -> "VIOLATES " + property)
          .orElseGet(() -> "DOES NOT VIOLATE " + model.expectedViolation().orElseThrow());
    }
  }

  /** Checks the models, and reports each in order as soon as it and those before it are done. */
  List<Checked> run(List<SpecModel> models, Consumer<Checked> progress)
      throws IOException, InterruptedException {
    ExecutorService pool = Executors.newFixedThreadPool(jobs);
    try {
      List<Future<Checked>> pending =
          models.stream().map(model -> pool.submit(() -> check(model))).toList();
      List<Checked> results = new ArrayList<>();
      for (Future<Checked> next : pending) {
        Checked checked = next.get();
        results.add(checked);
        progress.accept(checked);
      }
      return results;
    } catch (ExecutionException e) {
      throw new IOException((e.getCause() == null ? e : e.getCause()).getMessage(), e);
    } finally {
      pool.shutdownNow();
      pool.awaitTermination(1, TimeUnit.MINUTES);
    }
  }

  private Checked check(SpecModel model) throws IOException, InterruptedException {
    long start = System.nanoTime();
    String[] options = coverage ? new String[] {"-coverage", COVERAGE_MINUTES} : new String[0];
    TlcOutput output = tlc.run(specs.modules(), model.module(), model.configuration(), options);
    return new Checked(model, output, Duration.ofNanos(System.nanoTime() - start));
  }

  /** The steps of each action in all the models. The check says nothing of one that took none. */
  static Map<String, Long> steps(List<Checked> results) {
    Map<String, Long> steps = new TreeMap<>();
    for (Checked checked : results) {
      checked.output().steps().forEach((action, count) -> steps.merge(action, count, Long::sum));
    }
    return steps;
  }
}
