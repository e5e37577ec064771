package dev.etx.appserver.internal.boot;

import dev.etx.appserver.internal.spi.ConfigurationException;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;

/** The databases' names, and which is the home. */
record DatabaseNames(List<String> all, String home) {
  /**
   * The name of the database in {@code spring.datasource}, or behind the primary data source. It is
   * stored, so it never changes.
   */
  static final String DEFAULT = "default";

  private static final Pattern NAME = Pattern.compile("[A-Za-z][A-Za-z0-9_-]{0,31}");

  /** Those in etx.databases. They are needed before any bean exists, since they name beans. */
  static List<String> configured(EtxProperties properties) {
    List<String> all = properties.databases().keySet().stream().sorted().toList();
    for (String name : all) {
      if (!NAME.matcher(name).matches()) {
        throw new ConfigurationException(
            "etx.databases has a database called '" + name + "'.",
            "Name it with a letter and up to 31 more letters, digits, '-' and '_'.");
      }
    }
    return all;
  }

  /** For a tool, which has only the properties. */
  static DatabaseNames of(EtxProperties properties) {
    List<String> all = configured(properties);
    return of(all.isEmpty() ? List.of(DEFAULT) : all, properties.home());
  }

  static DatabaseNames of(List<String> all, @Nullable String home) {
    if (!StringUtils.hasText(home)) {
      if (all.size() > 1) {
        throw new ConfigurationException(
            "etx.home is not set, and there are several databases: " + all + ".",
            "Set etx.home to the one that is to store keys and results; the busiest is best.");
      }
      return new DatabaseNames(all, all.get(0));
    }
    if (!all.contains(home)) {
      throw new ConfigurationException(
          "etx.home is '" + home + "', and no database has that name.",
          "Set etx.home to one of " + all + ", or set etx.databases." + home + ".url.");
    }
    return new DatabaseNames(all, home);
  }
}
