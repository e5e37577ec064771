package dev.etx.testbed.internal.process;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;

/** The user that root starts a program as when that program refuses to run as root. */
final class UnprivilegedUser {
  private static final int ID = 65_534;

  private UnprivilegedUser() {}

  /** Hands {@code home} over, and returns the words that run a command as its new owner. */
  static List<String> commandPrefix(Path home) {
    Path setpriv =
        Programs.find("setpriv")
            .orElseThrow(
                () ->
                    new TestbedException(
                        "PostgreSQL does not run as root, and setpriv is missing."
                            + " Run as an ordinary user, or install util-linux."));
    try {
      if (!Files.getAttribute(home, "unix:uid").equals(ID)) {
        try (var paths = Files.walk(home)) {
          for (Path path : paths.toList()) {
            Files.setAttribute(path, "unix:uid", ID, LinkOption.NOFOLLOW_LINKS);
          }
        }
      }
    } catch (IOException e) {
      throw new TestbedException("could not hand " + home + " to the user nobody", e);
    }
    return List.of(setpriv.toString(), "--reuid=" + ID, "--regid=" + ID, "--clear-groups");
  }
}
