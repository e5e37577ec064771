package dev.etx.appserver.internal.jdbc;

import dev.etx.appserver.internal.jdbc.BranchNames.Reading;
import java.nio.charset.StandardCharsets;
import java.util.Base64;

/** A Jazzer target. {@link BranchNamesTest} also feeds it seeded input. */
public final class BranchNamesFuzzer {
  static final BranchNames NAMES = new BranchNames("bank", "east", "public");

  /** The prefix and the tags, to the last whole character. */
  private static final String HEAD = "etx1_GUWd1ErEFObp";

  private BranchNamesFuzzer() {}

  /** Reads the input as a name, as the rest of one, and as the bytes inside one. */
  public static void fuzzerTestOneInput(byte[] input) {
    String text = new String(input, StandardCharsets.ISO_8859_1);
    read(text);
    read(HEAD + text);
    read(HEAD + Base64.getUrlEncoder().withoutPadding().encodeToString(input));
  }

  /** Nothing may be thrown, and a name is ours only if Etx would have written exactly that. */
  static Reading read(String name) {
    Reading reading = NAMES.read(name);
    if (reading instanceof Reading.Ours ours
        && !(NAMES.name(ours.attempt()).equals(name) && name.matches("[\\w-]{1,128}"))) {
      throw new AssertionError("accepted " + name);
    }
    return reading;
  }
}
