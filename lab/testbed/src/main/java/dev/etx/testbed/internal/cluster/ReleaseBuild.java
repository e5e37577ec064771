package dev.etx.testbed.internal.cluster;

import dev.etx.testbed.internal.process.ChildProcess;
import dev.etx.testbed.internal.process.Directories;
import dev.etx.testbed.internal.process.Programs;
import dev.etx.testbed.internal.process.TestbedException;
import dev.etx.testbed.internal.process.Workspace;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Builds a commit of this project from git's history, once, and keeps only its jars. */
final class ReleaseBuild {
  /** Long enough to download the libraries of a release that is well behind. */
  private static final Duration LIMIT = Duration.ofMinutes(10);

  private final Path root;
  private final String commit;
  private final Workspace workspace;

  private ReleaseBuild(Path root, String commit, Workspace workspace) {
    this.root = root;
    this.commit = commit;
    this.workspace = workspace;
  }

  /** The folder that holds the jars which these modules build. */
  static synchronized Path jars(Path root, String commit, List<String> modules) {
    Path jars = root.resolve("target/release").resolve(commit);
    try (var lock =
        FileChannel.open(
            Files.createDirectories(root.resolve("target/release")).resolve("lock"),
            StandardOpenOption.CREATE,
            StandardOpenOption.WRITE)) {
      lock.lock();
      if (Files.notExists(jars)) {
        try (Workspace workspace = Workspace.temporary()) {
          new ReleaseBuild(root, commit, workspace).build(modules, jars);
        }
      }
      return jars;
    } catch (IOException e) {
      throw new TestbedException("could not build the release into " + jars, e);
    }
  }

  private void build(List<String> modules, Path jars) throws IOException {
    export();
    var maven = new ArrayList<>(List.of("-B", "-q", "-Dquick", "-DskipTests", "package"));
    maven.addAll(List.of("-am", "-pl", String.join(",", modules)));
    String repository = System.getProperty("localRepository"); // Set by Maven's test runners.
    if (repository != null) {
      maven.add("-Dmaven.repo.local=" + repository);
    }
    run("mvn", maven).awaitSuccess();

    Path draft = jars.resolveSibling("draft");
    Directories.delete(draft);
    Files.createDirectory(draft);
    for (String module : modules) {
      Path target = workspace.directory().resolve(module).resolve("target");
      try (var built = Files.newDirectoryStream(target, "*.jar")) {
        for (Path jar : built) {
          Files.copy(jar, draft.resolve(jar.getFileName()));
        }
      }
    }
    Files.move(draft, jars, StandardCopyOption.ATOMIC_MOVE);
  }

  private void export() {
    String tar = workspace.directory().resolve("release.tar").toString();
    ChildProcess git = run("git", List.of("-C", root.toString(), "archive", "-o", tar, commit));
    if (git.awaitExit() != 0) {
      throw new TestbedException(
          ("could not read the released commit %s from the history of %s. This takes a git clone"
                  + " with its whole history: in a shallow one, run git fetch --unshallow."
                  + " Git said: %s")
              .formatted(commit, root, git.output().strip()));
    }
    run("tar", List.of("-xf", tar)).awaitSuccess();
  }

  /** Returns when the program has ended. */
  private ChildProcess run(String program, List<String> arguments) {
    Path found =
        Programs.find(program)
            .orElseThrow(
                () -> new TestbedException("building the release needs " + program + " on PATH"));
    var command = new ArrayList<>(List.of(found.toString()));
    command.addAll(arguments);
    ChildProcess child = workspace.launch("release-" + program, command, Map.of());
    if (!child.exitsWithin(LIMIT)) {
      throw new TestbedException(
          program + " did not finish with the release in " + LIMIT.toMinutes() + " minutes");
    }
    return child;
  }
}
