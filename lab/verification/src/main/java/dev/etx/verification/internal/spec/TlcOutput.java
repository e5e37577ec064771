package dev.etx.verification.internal.spec;

import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** What TLC printed in a run that reached a verdict. */
public record TlcOutput(int status, String text) {
  private static final int SAFETY_VIOLATED = 12;
  private static final int LIVENESS_VIOLATED = 13;
  private static final String COMPLETED = "Model checking completed. No error has been found.";
  private static final Pattern STATES =
      Pattern.compile("(?m)^\\d+ states generated, (\\d+) distinct states found");
  private static final Pattern INVARIANT = Pattern.compile("Error: Invariant (\\w+) is violated");
  private static final Pattern ACTION_PROPERTY =
      Pattern.compile("Error: Action property (?:line .* of module )?(\\w+) is violated");
  private static final Pattern ACTION =
      Pattern.compile("(?m)^<(\\w+) line [^>]* of module (\\w+)[^>]*>: \\d+:(\\d+)$");
  private static final Pattern NOISE =
      Pattern.compile("(Parsing file|Semantic processing|TLC2 Version|Running ).*|\\s*");

  static TlcOutput of(String module, int status, String text) throws IOException {
    boolean violated = status == SAFETY_VIOLATED || status == LIVENESS_VIOLATED;
    if (!violated && (status != 0 || !text.contains(COMPLETED))) {
      String cause =
          text.lines()
              .filter(NOISE.asMatchPredicate().negate())
              .limit(40)
              .collect(Collectors.joining("\n"));
      throw new IOException(
          "TLC failed on %s with status %d:%n%s".formatted(module, status, cause));
    }
    return new TlcOutput(status, text);
  }

  /** The number of distinct states. */
  public long states() {
    Matcher found = STATES.matcher(text);
    return found.find() ? Long.parseLong(found.group(1)) : 0;
  }

  /** The violated invariant, or the module that is not refined, or else "liveness". */
  public Optional<String> violation() {
    if (status == 0) {
      return Optional.empty();
    }
    Matcher invariant = INVARIANT.matcher(text);
    Matcher action = ACTION_PROPERTY.matcher(text);
    return Optional.of(
        invariant.find() ? invariant.group(1) : action.find() ? action.group(1) : "liveness");
  }

  /** The behaviour that ends in the violation. */
  String counterexample() {
    String rest = text.substring(Math.max(0, text.indexOf("Error:")));
    int statistics = rest.indexOf("The coverage statistics");
    return (statistics < 0 ? rest : rest.substring(0, statistics)).strip();
  }

  /** How many steps each action took, by Module!Action. Empty without the coverage option. */
  Map<String, Long> steps() {
    Map<String, Long> steps = new TreeMap<>();
    ACTION
        .matcher(text)
        .results()
        .forEach(
            line ->
                steps.merge(
                    line.group(2) + "!" + line.group(1), Long.valueOf(line.group(3)), Long::sum));
    return steps;
  }
}
