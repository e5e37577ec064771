package dev.etx.testbed.internal.process;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WorkspaceTest {
  private static final List<String> SLEEP = List.of("sleep", "600");

  @TempDir Path scratch;

  @Test
  void closingKillsChildrenAndTheirChildrenAndDeletesTheFiles() {
    Workspace workspace = Workspace.temporary();
    ChildProcess shell =
        workspace.launch("shell", List.of("sh", "-c", "sleep 600 & wait"), Map.of());
    shell.awaitReady(() -> shell.handle().children().count() == 1);
    ProcessHandle grandchild = shell.handle().children().findAny().orElseThrow();

    workspace.close();

    assertThat(shell.isAlive()).isFalse();
    assertThat(Signals.isGone(grandchild)).isTrue();
    assertThat(workspace.directory()).doesNotExist();
  }

  @Test
  void signalledParentTakesItsChildrenAndFilesWithIt() {
    try (Workspace workspace = Workspace.temporary()) {
      List<String> command = Programs.java("-cp", Programs.classPath(), Parent.class.getName());
      ChildProcess parent = workspace.launch("parent", command, Map.of());
      parent.awaitReady(() -> parent.output().contains("started in "));
      ProcessHandle sleeper = parent.handle().children().findAny().orElseThrow();

      parent.signal("TERM");
      parent.awaitExit();

      assertThat(Signals.isGone(sleeper)).isTrue();
      assertThat(Path.of(parent.output().split("started in ", 2)[1].strip())).doesNotExist();
    }
  }

  @Test
  void childThatExitsIsReportedAtOnceWithItsLog() {
    try (Workspace workspace = Workspace.temporary()) {
      ChildProcess child =
          workspace.launch("db", List.of("sh", "-c", "echo no disk; exit 3"), Map.of());
      assertThatThrownBy(() -> child.awaitReady(() -> false))
          .hasMessageContaining("db exited with status 3")
          .hasMessageContaining("no disk");
    }
  }

  @Test
  void detachedChildLivesUntilItsManifestIsStopped() {
    Path manifest = scratch.resolve("cluster");
    Workspace workspace = Workspace.detachable();
    ChildProcess child = workspace.launch("sleeper", SLEEP, Map.of());
    workspace.detach(manifest);
    workspace.close();
    assertThat(ProcessManifest.running(manifest)).containsExactly(child.handle());

    assertThat(ProcessManifest.stop(manifest)).isEqualTo(1);

    child.awaitExit();
    assertThat(workspace.directory()).doesNotExist();
    assertThat(manifest).doesNotExist();
  }

  @Test
  void stopSparesAProcessThatOnlySharesARecordedId() throws IOException {
    Path manifest = scratch.resolve("cluster");
    Workspace workspace = Workspace.detachable();
    ChildProcess child = workspace.launch("sleeper", SLEEP, Map.of());
    try {
      workspace.detach(manifest);
      Files.writeString(manifest, Files.readString(manifest).strip() + "1\n");

      assertThat(ProcessManifest.stop(manifest)).isZero();
      assertThat(child.isAlive()).isTrue();
    } finally {
      child.kill();
    }
  }

  @Test
  void stopDeletesNoDirectoryButAWorkspace() throws IOException {
    Path manifest = Files.write(scratch.resolve("cluster"), List.of("etx-testbed 1", "" + scratch));
    assertThatThrownBy(() -> ProcessManifest.stop(manifest)).hasMessageContaining("damaged");
    assertThat(scratch).exists();
  }

  /** Has no parent-death signal to fall back on, so only its shutdown hook can end its child. */
  static final class Parent {
    public static void main(String[] arguments) {
      Workspace workspace = Workspace.detachable();
      ChildProcess child = workspace.launch("sleeper", SLEEP, Map.of());
      System.out.println("started in " + workspace.directory());
      child.awaitExit();
    }
  }
}
