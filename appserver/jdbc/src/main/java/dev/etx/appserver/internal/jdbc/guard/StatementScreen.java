package dev.etx.appserver.internal.jdbc.guard;

import dev.etx.appserver.internal.jdbc.dialect.SqlDialect;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;

/**
 * Reads a handler's SQL for statements that would end its branch or remove its connection's marks.
 * It catches mistakes; code that means harm has the database's password anyway.
 */
final class StatementScreen {
  private static final List<String> ORDINARY = List.of("SELECT ", "INSERT ", "UPDATE ", "DELETE ");

  /** What a text would do. */
  enum StatementKind {
    HARMLESS,
    /** It is allowed, and may outlast the transaction. */
    SETS_ROLE,
    ROLLS_BACK,
    FORBIDDEN
  }

  private StatementScreen() {}

  static StatementKind read(String text, SqlDialect dialect) {
    if (isOrdinary(text)) {
      return StatementKind.HARMLESS;
    }
    StatementKind finding = StatementKind.HARMLESS;
    for (List<String> words : statements(text, dialect)) {
      String first = words.get(0);
      if (first.equals("ROLLBACK") && !words.contains("TO")) {
        return StatementKind.ROLLS_BACK;
      }
      // Either setting would outlive the branch, and spoil later reads of receipts.
      boolean spoilsSession =
          first.equals("SET")
              && words.stream().anyMatch(w -> w.endsWith("AUTOCOMMIT") || w.equals("UNCOMMITTED"));
      if (first.equals("COMMIT") || spoilsSession || dialect.forbids(words)) {
        return StatementKind.FORBIDDEN;
      }
      if (first.equals("SET") && words.contains("ROLE")) {
        finding = StatementKind.SETS_ROLE;
      }
    }
    return finding;
  }

  /** Spares nearly every statement the full reading. */
  private static boolean isOrdinary(String text) {
    for (String verb : ORDINARY) {
      if (text.regionMatches(true, 0, verb, 0, verb.length())) {
        // The functions that drop all of a session's locks have this in their names.
        return text.indexOf(';') < 0 && !text.toUpperCase(Locale.ROOT).contains("_ALL");
      }
    }
    return false;
  }

  /** Each statement's words in upper case, without its comments, strings and quoted names. */
  private static List<List<String>> statements(String text, SqlDialect dialect) {
    List<List<String>> statements = new ArrayList<>();
    List<String> words = new ArrayList<>();
    Matcher quoted = dialect.quoted().matcher(text);
    int at = 0;
    while (at < text.length()) {
      int start = at++;
      if (quoted.region(start, text.length()).lookingAt()) {
        at = quoted.end();
      } else if (isWordPart(text.charAt(start))) {
        while (at < text.length() && isWordPart(text.charAt(at))) {
          at++;
        }
        words.add(text.substring(start, at).toUpperCase(Locale.ROOT));
      } else if (text.charAt(start) == ';') {
        statements.add(words);
        words = new ArrayList<>();
      }
    }
    statements.add(words);
    statements.removeIf(List::isEmpty);
    return statements;
  }

  private static boolean isWordPart(char c) {
    return Character.isLetterOrDigit(c) || c == '_' || c == '$' || c == '@';
  }
}
