package dev.etx.testbed.internal.process;

import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;

/**
 * A scratch directory, with the children and ports of those who work in it. Closing it, which also
 * happens when the JVM exits, kills the children and deletes the directory.
 */
public final class Workspace implements AutoCloseable {
  public static final String HOST = "127.0.0.1";

  static final String PREFIX = "etx-testbed-";

  /** Linux ties a parent-death signal to the forking thread, so one that never ends forks all. */
  private static final Executor FORKER =
      Executors.newSingleThreadExecutor(task -> daemon("testbed-forker", task));

  private static final SecureRandom RANDOM = new SecureRandom();

  private final Path directory;
  private final List<String> wrapper;
  private final boolean detachable;
  private final Thread hook = new Thread(this::release, "testbed-cleanup");
  private final List<ChildProcess> children = new ArrayList<>();
  private final List<ReservedPort> ports = new ArrayList<>();
  private final List<Runnable> farewells = new ArrayList<>();
  private boolean keepFiles;
  private boolean detached;
  private boolean closed;

  private Workspace(boolean detachable, String wrapperProgram, String... wrapperArguments) {
    this.detachable = detachable;
    this.wrapper = new ArrayList<>();
    Programs.find(wrapperProgram)
        .ifPresent(
            program -> {
              wrapper.add(program.toString());
              wrapper.addAll(List.of(wrapperArguments));
            });
    try {
      this.directory = Directories.createTemporary(PREFIX);
    } catch (IOException e) {
      throw new TestbedException("could not create a temporary directory", e);
    }
    Runtime.getRuntime().addShutdownHook(hook);
  }

  /** On Linux its children die with this JVM even if that gets SIGKILL. */
  public static Workspace temporary() {
    return new Workspace(false, "setpriv", "--pdeathsig", "KILL");
  }

  /** Its children can outlive this JVM and its terminal, once {@link #detach} has been called. */
  public static Workspace detachable() {
    return new Workspace(true, Programs.find("setsid").isPresent() ? "setsid" : "nohup");
  }

  @SuppressWarnings("AddressSelection") // A literal has one address, and URLs name this one.
  public static InetSocketAddress address(int port) {
    return new InetSocketAddress(HOST, port);
  }

  /** A random password or token. */
  public static String secret() {
    byte[] bytes = new byte[24];
    RANDOM.nextBytes(bytes);
    return HexFormat.of().formatHex(bytes);
  }

  /** An unstarted thread that does not keep the JVM alive. */
  public static Thread daemon(String name, Runnable task) {
    var thread = new Thread(task, name);
    thread.setDaemon(true);
    return thread;
  }

  public Path directory() {
    return directory;
  }

  public Path log(String name) {
    return directory.resolve(name + ".log");
  }

  /** A free TCP port on {@link #HOST}, which no one else is given until this is closed. */
  public synchronized int reservePort() {
    ReservedPort port = ReservedPort.reserve();
    ports.add(port);
    return port.number();
  }

  /** Starts a program in the directory. Secrets belong in the environment. */
  public ChildProcess launch(String name, List<String> command, Map<String, String> environment) {
    return start(name, wrapper, command, environment);
  }

  /** As {@link #launch}, for a program that refuses to run as root. It is given {@code home}. */
  public ChildProcess launchUnprivileged(String name, List<String> command, Path home) {
    if (!Programs.runningAsRoot()) {
      return launch(name, command, Map.of());
    }
    var prefix = new ArrayList<>(wrapper);
    prefix.addAll(UnprivilegedUser.commandPrefix(home));
    if (!detachable) {
      prefix.add("--pdeathsig=KILL"); // A change of user clears the one set before.
    }
    return start(name, prefix, command, Map.of());
  }

  private synchronized ChildProcess start(
      String name, List<String> prefix, List<String> command, Map<String, String> environment) {
    if (closed) {
      throw new TestbedException("cannot start " + name + " while shutting down");
    }
    var line = new ArrayList<>(prefix);
    line.addAll(command);
    Path log = log(name);
    var builder =
        new ProcessBuilder(line)
            .directory(directory.toFile())
            .redirectInput(Path.of("/dev/null").toFile())
            .redirectErrorStream(true)
            .redirectOutput(Redirect.appendTo(log.toFile()));
    // Settings meant for the user's own cluster must not leak into this one.
    builder.environment().keySet().removeIf(key -> key.matches("(ETX|ETCD|SPRING|SERVER|PG).*"));
    builder.environment().putAll(environment);
    long logOffset = log.toFile().length();
    var child = new ChildProcess(name, fork(name, builder), log, logOffset);
    children.removeIf(earlier -> !earlier.isAlive());
    children.add(child);
    return child;
  }

  private static Process fork(String name, ProcessBuilder builder) {
    var started = new CompletableFuture<Process>();
    FORKER.execute(
        () -> {
          try {
            started.complete(builder.start());
          } catch (IOException | RuntimeException e) {
            started.completeExceptionally(e);
          }
        });
    try {
      return started.join();
    } catch (CompletionException e) {
      throw new TestbedException("could not start " + name, e);
    }
  }

  /** Runs on closing, before the children are killed, unless they have been detached. */
  public synchronized void beforeClosing(Runnable farewell) {
    farewells.add(farewell);
  }

  /** Leaves the directory in place on closing, so that someone can read the logs. */
  public synchronized void keepFiles() {
    keepFiles = true;
  }

  /**
   * Lets the children live on, and writes down what {@link ProcessManifest#stop} needs to end them.
   */
  public synchronized void detach(Path manifest) {
    if (!detachable || closed) {
      throw new IllegalStateException("only an open, detachable workspace can be detached");
    }
    ProcessManifest.write(
        manifest, directory, children.stream().filter(ChildProcess::isAlive).toList());
    children.clear();
    farewells.clear();
    keepFiles = true;
    detached = true;
  }

  public synchronized boolean isDetached() {
    return detached;
  }

  /** A new directory inside this one that only its owner can enter. */
  public Path privateDirectory(String prefix) {
    try {
      return Files.createTempDirectory(directory, prefix + "-");
    } catch (IOException e) {
      throw new TestbedException("could not create a directory in " + directory, e);
    }
  }

  @Override
  public void close() {
    release();
    try {
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException expected) {
      // The JVM is exiting, and the hook finds nothing left to do.
    }
  }

  private synchronized void release() {
    if (closed) {
      return;
    }
    closed = true;
    boolean interrupted = Thread.interrupted();
    try {
      farewells.forEach(Runnable::run);
      for (int i = children.size() - 1; i >= 0; i--) {
        children.get(i).kill();
      }
      ports.forEach(port -> port.claim().close());
      if (!keepFiles) {
        Directories.delete(directory);
      }
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }
}
