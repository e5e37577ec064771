package dev.etx.verification.internal.spec;

import java.util.Optional;
import java.util.regex.Pattern;

/** A finite instance of a module: its constants, and the properties to check. */
record SpecModel(String module, String name, String configuration) {

  private static final Pattern EXPECTATION = Pattern.compile("(?m)^\\\\\\* MUST VIOLATE (\\w+)");

  static SpecModel of(String fileName, String configuration) {
    String[] parts = fileName.split("\\.", -1);
    if (parts.length != 3) {
      throw new IllegalArgumentException(fileName + " must be named MODULE.NAME.cfg.");
    }
    return new SpecModel(parts[0], parts[1], configuration);
  }

  /** The property that must fail, in a model that shows a guard or an assumption to be needed. */
  Optional<String> expectedViolation() {
    return EXPECTATION.matcher(configuration).results().map(found -> found.group(1)).findFirst();
  }

  /** The comment on the configuration's first line. */
  String purpose() {
    String first = configuration.lines().findFirst().orElse("");
    return first.startsWith("\\*") ? first.substring(2).strip() : "";
  }
}
