package dev.etx.testbed.internal.process;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.BooleanSupplier;

/** One run of a program. Runs of the same name append to the same log. */
public final class ChildProcess {
  private static final int QUOTED_LINES = 25;

  private final String name;
  private final Process process;
  private final Path log;
  private final long logOffset;

  ChildProcess(String name, Process process, Path log, long logOffset) {
    this.name = name;
    this.process = process;
    this.log = log;
    this.logOffset = logOffset;
  }

  public ProcessHandle handle() {
    return process.toHandle();
  }

  public boolean isAlive() {
    return process.isAlive();
  }

  /** Sends a signal named as for {@code kill -s}: STOP, CONT, TERM, QUIT. */
  public void signal(String signal) {
    signalAll(signal, List.of(this));
  }

  /** Signals them within microseconds of each other. */
  public static void signalAll(String signal, List<ChildProcess> children) {
    Signals.send(signal, children.stream().map(ChildProcess::handle).toList());
  }

  /** SIGKILL for it and all it has forked. Returns when they are gone. */
  public void kill() {
    Signals.killTree(handle());
    awaitExit();
  }

  /** Returns the exit status. */
  public int awaitExit() {
    Await.until(name + " to exit", () -> !isAlive());
    return process.exitValue();
  }

  public boolean exitsWithin(Duration limit) {
    return Await.within(limit, () -> !isAlive());
  }

  public void awaitSuccess() {
    if (awaitExit() != 0) {
      throw exited();
    }
  }

  /** Waits for the condition, but fails at once, quoting the log, if the program exits. */
  public void awaitReady(BooleanSupplier ready) {
    if (!Await.within(Await.PATIENCE, () -> !isAlive() || ready.getAsBoolean())) {
      throw failure("was not ready after " + Await.PATIENCE.toSeconds() + " s");
    }
    if (!isAlive()) {
      throw exited();
    }
  }

  /** What this run has written so far to standard output and standard error. */
  public String output() {
    try (var in = Files.newInputStream(log)) {
      in.skipNBytes(logOffset);
      return new String(in.readAllBytes(), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new TestbedException("could not read the log of " + name, e);
    }
  }

  private TestbedException exited() {
    return failure("exited with status " + process.exitValue());
  }

  private TestbedException failure(String what) {
    List<String> lines = output().lines().filter(line -> !line.startsWith("\tat ")).toList();
    List<String> tail = lines.subList(Math.max(0, lines.size() - QUOTED_LINES), lines.size());
    return new TestbedException(name + " " + what + ". Its log ends:\n" + String.join("\n", tail));
  }
}
