package dev.etx.appserver.internal.jdbc.dialect;

import dev.etx.appserver.internal.jdbc.dialect.SessionSettings.Change;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** How each database's SQL changes, reads and writes the settings of a session. */
enum SettingSyntax {
  POSTGRESQL("search_path") {
    @Override
    List<Change> changesIn(String text, Map<Integer, Object> parameters) {
      List<Change> changes = new ArrayList<>();
      for (Matcher set = POSTGRESQL_SET.matcher(text); set.find(); ) {
        String name = lower(set.group(2)).replace("\"", "").replaceAll("\\s+", " ");
        if (name.equals("all") || name.equals("characteristics")) {
          changes.add(SessionSettings.UNKNOWN);
        } else if (!OF_THE_TRANSACTION.contains(name)) {
          boolean local = "LOCAL".equalsIgnoreCase(set.group(1));
          changes.add(new Change(POSTGRESQL_NAMES.getOrDefault(name, name), local));
        }
      }
      for (Matcher call = SET_CONFIG.matcher(text); call.find(); ) {
        List<String> arguments = arguments(text, call.end(), parameters);
        String name =
            arguments.size() == 3 && arguments.get(0).matches("[\\w.]+") ? arguments.get(0) : "";
        boolean local = !name.isEmpty() && arguments.get(2).matches("t|true");
        changes.add(name.isEmpty() ? SessionSettings.UNKNOWN : new Change(name, local));
      }
      return changes;
    }

    @Override
    @Nullable Object read(SqlRunner sql, String name) throws SQLException {
      return value(sql, "SELECT current_setting(?, true)", name);
    }

    @Override
    void write(SqlRunner sql, Change change, @Nullable Object value) throws SQLException {
      sql.execute(
          new SqlCommand(
              "SELECT set_config(?, ?, ?)", Arrays.asList(change.name(), value, change.local())));
    }
  },

  MARIADB("use") {
    @Override
    List<Change> changesIn(String text, Map<Integer, Object> parameters) {
      if (startsWith(text, "USE\\b")) {
        return List.of(SessionSettings.SCHEMA);
      }
      // The dialect takes a role back before the receipt is written.
      if (startsWith(text, "SET\\s+(?:ROLE|STATEMENT)\\b")) {
        return List.of();
      }
      List<Change> changes =
          MARIADB_SET
              .matcher(text)
              .results()
              .map(set -> new Change(lower(set.group(1)), false))
              .toList();
      return changes.isEmpty()
              || text.indexOf(';') >= 0
              // Its value is the time, and to write that back would stop the session's clock.
              || changes.contains(new Change("timestamp", false))
              || startsWith(text, "SET\\s+(?:NAMES|CHAR)")
          ? List.of(SessionSettings.UNKNOWN)
          : changes;
    }

    @Override
    @Nullable Object read(SqlRunner sql, String name) throws SQLException {
      return name.equals("use")
          ? sql.connection().getCatalog()
          : value(sql, "SELECT " + variable(name));
    }

    @Override
    void write(SqlRunner sql, Change change, @Nullable Object value) throws SQLException {
      if (change.name().equals("use")) {
        sql.connection().setCatalog((String) value);
      } else {
        assign(sql, variable(change.name()), value);
      }
    }

    private String variable(String name) {
      return name.startsWith("@") ? name : "@@session." + name;
    }
  },

  H2("schema") {
    @Override
    List<Change> changesIn(String text, Map<Integer, Object> parameters) {
      Matcher set = H2_SET.matcher(text);
      return List.of(
          set.matches() ? new Change(lower(set.group(1)), false) : SessionSettings.UNKNOWN);
    }

    @Override
    @Nullable Object read(SqlRunner sql, String name) throws SQLException {
      return name.equals("schema") ? sql.connection().getSchema() : value(sql, "SELECT " + name);
    }

    @Override
    void write(SqlRunner sql, Change change, @Nullable Object value) throws SQLException {
      if (change.name().equals("schema")) {
        sql.connection().setSchema((String) value);
      } else {
        assign(sql, change.name(), value);
      }
    }
  },

  /** JDBC can put back the catalog and the schema, and nothing else. */
  PORTABLE("schema") {
    @Override
    List<Change> changesIn(String text, Map<Integer, Object> parameters) {
      boolean schema = startsWith(text, "SET\\s+(?:CURRENT\\s+)?SCHEMA\\b[^;]*$");
      return List.of(schema ? SessionSettings.SCHEMA : SessionSettings.UNKNOWN);
    }

    @Override
    Object read(SqlRunner sql, String name) throws SQLException {
      return new Place(sql.connection().getCatalog(), sql.connection().getSchema());
    }

    @Override
    void write(SqlRunner sql, Change change, @Nullable Object value) throws SQLException {
      Place place = (Place) Objects.requireNonNull(value);
      if (place.catalog() != null) {
        sql.connection().setCatalog(place.catalog());
      }
      if (place.schema() != null) {
        sql.connection().setSchema(place.schema());
      }
    }
  };

  private record Place(@Nullable String catalog, @Nullable String schema) {}

  private static final String START = "(?:\\s|--[^\\n]*+|/\\*.*?\\*/)*+";
  private static final Pattern POSTGRESQL_SET =
      pattern(
          "(?:^|;)"
              + START
              + "(?:RE)?SET\\s+(?:(LOCAL|SESSION)\\s+)?(TIME\\s+ZONE|SESSION\\s+AUTHORIZATION|[\\w.\"]+)");
  private static final Pattern SET_CONFIG = pattern("set_config\\s*\\(");
  private static final Set<String> OF_THE_TRANSACTION = Set.of("transaction", "constraints");
  private static final Map<String, String> POSTGRESQL_NAMES =
      Map.of(
          "time zone", "timezone",
          "schema", "search_path",
          "names", "client_encoding",
          "authorization", "session_authorization",
          "session authorization", "session_authorization");
  private static final Pattern MARIADB_SET =
      pattern(
          "(?:^" + START + "SET\\s|,)\\s*(?:SESSION\\s+|LOCAL\\s+|@@(?:\\w+\\.)?)?(@?\\w+)\\s*:?=");
  private static final Pattern H2_SET = pattern(START + "SET\\s+(@\\w+|SCHEMA)\\b[^;]*;?\\s*");

  private final String schemaSetting;

  SettingSyntax(String schemaSetting) {
    this.schemaSetting = schemaSetting;
  }

  String schemaSetting() {
    return schemaSetting;
  }

  /** A name that goes into SQL as text holds only letters, digits, '_' and '@'. */
  abstract List<Change> changesIn(String text, Map<Integer, Object> parameters);

  abstract @Nullable Object read(SqlRunner sql, String name) throws SQLException;

  abstract void write(SqlRunner sql, Change change, @Nullable Object value) throws SQLException;

  /** The arguments of a call: a literal's text, a parameter's value, or else nothing. */
  private static List<String> arguments(String text, int from, Map<Integer, Object> parameters) {
    List<String> arguments = new ArrayList<>();
    boolean quoted = false;
    for (int at = from, start = from, depth = 0; at < text.length() && depth >= 0; at++) {
      char next = text.charAt(at);
      quoted ^= next == '\'';
      depth += quoted ? 0 : next == '(' ? 1 : next == ')' ? -1 : 0;
      if (depth < 0 || (!quoted && depth == 0 && next == ',')) {
        String given = text.substring(start, at).strip();
        int index = (int) text.chars().limit(at).filter(c -> c == '?').count();
        String value = given.equals("?") ? Objects.toString(parameters.get(index), "") : given;
        boolean known = given.matches("\\?|'[^']*'|(?i:true)");
        arguments.add(known ? lower(value).replace("'", "") : "");
        start = at + 1;
      }
    }
    return arguments;
  }

  private static @Nullable Object value(SqlRunner sql, String query, Object... parameters)
      throws SQLException {
    return sql.list(query, (ResultSet row) -> row.getObject(1), parameters).get(0);
  }

  private static void assign(SqlRunner sql, String variable, @Nullable Object value)
      throws SQLException {
    sql.execute(new SqlCommand("SET " + variable + " = ?", Arrays.asList(value)));
  }

  private static boolean startsWith(String text, String words) {
    return pattern(START + words).matcher(text).lookingAt();
  }

  private static Pattern pattern(String regex) {
    return Pattern.compile(regex, Pattern.CASE_INSENSITIVE | Pattern.DOTALL);
  }

  private static String lower(String text) {
    return text.toLowerCase(Locale.ROOT);
  }
}
