package dev.etx.testbed.internal.process;

import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** The signals that the JDK cannot send by itself. */
final class Signals {
  private Signals() {}

  static void send(String signal, List<ProcessHandle> processes) {
    String ids =
        processes.stream()
            .filter(ProcessHandle::isAlive)
            .map(process -> " " + process.pid())
            .collect(Collectors.joining());
    if (ids.isEmpty()) {
      return;
    }
    try {
      // The shell's own kill needs no package.
      new ProcessBuilder("/bin/sh", "-c", "kill -s " + signal + ids)
          .redirectError(Redirect.DISCARD)
          .start()
          .onExit()
          .join();
    } catch (IOException e) {
      throw new TestbedException("could not send SIG" + signal, e);
    }
  }

  /** Sends SIGKILL to a process and all it has forked, and returns when they are gone. */
  static void killTree(ProcessHandle root) {
    List<ProcessHandle> forked = new ArrayList<>();
    if (root.children().findAny().isPresent()) {
      // Stopped, it can neither fork one more nor tidy up after those that die first.
      send("STOP", List.of(root));
      root.descendants().forEach(forked::add);
    }
    forked.forEach(ProcessHandle::destroyForcibly);
    root.destroyForcibly();
    Await.until(
        "process " + root.pid() + " to die",
        () -> isGone(root) && forked.stream().allMatch(Signals::isGone));
  }

  /** An orphan stays a zombie, which the JDK calls alive, where process 1 reaps nothing. */
  static boolean isGone(ProcessHandle process) {
    if (!process.isAlive()) {
      return true;
    }
    try {
      Path file = Path.of("/proc", Long.toString(process.pid()), "status");
      String status = Files.readString(file, StandardCharsets.ISO_8859_1);
      return status.contains("\nState:\tZ") && status.contains("\nThreads:\t1\n");
    } catch (IOException noProcFileSystem) {
      return false;
    }
  }
}
