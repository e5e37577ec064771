package dev.etx.demo.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.cli.internal.Ran;
import dev.etx.testbed.internal.process.Await;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;

class DemoIT {
  @TempDir Path directory;

  @Test
  void everyTransferIsAppliedOnceThoughAServerDiesMidCommit() throws Exception {
    Script demo = Script.start(directory, "demo", "--requests", "150", "--json");
    List<ProcessHandle> cluster = awaitCluster(demo);

    Ran ran = demo.await();

    assertThat(ran.status()).as("%s", ran).isZero();
    JsonNode result = ran.json();
    assertThat(result.get("requests").asInt()).isGreaterThanOrEqualTo(150);
    assertThat(result.get("applied")).isEqualTo(result.get("requests"));
    assertThat(List.of("lost", "duplicated", "in_doubt"))
        .allMatch(name -> result.get(name).asInt() == 0);
    assertThat(result.get("kills").asInt()).isOne();
    assertThat(result.get("branches_caught").asInt()).isPositive();
    assertThat(ran.out()).contains("Killed server a with SIGKILL", "Its client had the answer");
    assertThat(cluster).hasSize(5).noneMatch(ProcessHandle::isAlive);
  }

  /** SIGTERM, since a build started in the background passes on that SIGINT is ignored. */
  @Test
  void aDemoThatIsStoppedLeavesNoProcess() throws Exception {
    Script demo = Script.start(directory, "demo");
    List<ProcessHandle> cluster = awaitCluster(demo);

    demo.process().destroy();
    Ran ran = demo.await();

    assertThat(ran.status()).isNotZero();
    assertThat(ran.err()).doesNotContain("Exception");
    assertThat(cluster).hasSize(5).noneMatch(ProcessHandle::isAlive);
  }

  private static List<ProcessHandle> awaitCluster(Script demo) {
    Await.until("five processes", () -> !demo.process().isAlive() || servers(demo).size() >= 5);
    return servers(demo);
  }

  private static List<ProcessHandle> servers(Script demo) {
    return demo.process()
        .children()
        .filter(child -> child.info().command().orElse("").endsWith("/java"))
        .toList();
  }
}
