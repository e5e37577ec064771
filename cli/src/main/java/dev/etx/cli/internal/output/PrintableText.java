package dev.etx.cli.internal.output;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Keeps text from elsewhere from steering the terminal, or reordering or breaking its line. */
public final class PrintableText {
  private static final Pattern UNSEEN = Pattern.compile("[\\p{Cc}\\p{Cf}\\p{Cs}\\p{Zl}\\p{Zp}]");

  private PrintableText() {}

  /** Spells such characters as JSON does, so JSON on one line keeps its meaning. */
  public static String of(String text) {
    return UNSEEN.matcher(text).replaceAll(found -> Matcher.quoteReplacement(spell(found.group())));
  }

  private static String spell(String character) {
    return character.chars().mapToObj("\\u%04x"::formatted).collect(Collectors.joining());
  }
}
