package dev.etx.examples.bank;

import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** An account, with its balance in cents. */
record Account(String id, long balance) {
  private static final Pattern ID = Pattern.compile("(east|west)[A-Za-z0-9._-]{0,60}");

  static boolean isId(@Nullable String text) {
    return text != null && ID.matcher(text).matches();
  }
}
