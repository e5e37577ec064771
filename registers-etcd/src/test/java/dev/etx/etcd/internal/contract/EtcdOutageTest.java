package dev.etx.etcd.internal.contract;

import static dev.etx.etcd.internal.contract.Server.eventually;
import static dev.etx.etcd.internal.contract.Server.text;
import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.register.RegisterName;
import dev.etx.etcd.internal.boot.Applications;
import dev.etx.testbed.internal.etcd.EtcdCluster;
import dev.etx.testbed.internal.process.Await;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.util.FileSystemUtils;

/** An etcd of one node that goes away altogether, or fills up. */
@Tag("full")
class EtcdOutageTest {
  @TempDir Path folder;
  private EtcdCluster etcd;

  @BeforeEach
  void startEtcd() {
    etcd =
        EtcdCluster.builder()
            .nodes(1)
            .flags("--data-dir=" + folder.resolve("data"), "--quota-backend-bytes=1048576")
            .start();
  }

  @AfterEach
  void stopEtcd() {
    etcd.close();
  }

  private Server server(String lease) {
    return new Server(
        Applications.backend(
            Applications.onEtcd(etcd.endpoints()).withPropertyValues("etx.etcd.lease=" + lease)));
  }

  @Test
  void fullEtcdTakesTheMajorityAwayAndSaysWhy() {
    try (Server a = server("60s")) {
      Server.awaitEachOther(List.of(a));

      for (int i = 0; i < 8; i++) {
        a.run(m -> m.peers().tell(a.id, text("n".repeat(256 << 10))));
      }

      a.until("the majority to go", m -> !m.detector().hasMajority());
      eventually("the reason", () -> a.links().get("etcd").contains("Compact and defragment"));
    }
  }

  @Test
  void outageAtTheStartOrLongerThanALeaseLosesNoWriteAndNoIncarnation() {
    etcd.killAll();
    try (Server a = server("3s");
        Server b = server("3s")) {
      eventually("a reason", () -> a.links().get("etcd").contains("refused"));
      assertThat(a.<Boolean>ask(m -> m.detector().hasMajority())).isFalse();
      etcd.startAll();
      Server.awaitEachOther(List.of(a, b));

      etcd.killAll();
      var waiting = a.write(a.issue(), "commit");
      a.until("the majority to go", m -> !m.detector().hasMajority());
      Await.pause(Duration.ofSeconds(3)); // The length of the outage.
      etcd.startAll();

      assertThat(waiting.join()).contains(text("commit"));
      Server.awaitEachOther(List.of(a, b));
      assertThat(List.of(a, b)).allMatch(s -> s.suspicions.isEmpty() && s.loss().isEmpty());
    }
  }

  @Test
  void voterDoesNotRewriteARegisterThatARestoreHasLost() throws IOException {
    try (Server a = server("60s");
        Server b = server("60s")) {
      Server.awaitEachOther(List.of(a, b));
      etcd.killAll();
      FileSystemUtils.copyRecursively(folder.resolve("data"), folder.resolve("backup"));
      etcd.startAll();
      RegisterName name = a.issue();
      a.write(name, "commit").join();
      assertThat(b.write(b.issue(), "commit").join()).isPresent();

      etcd.killAll();
      FileSystemUtils.deleteRecursively(folder.resolve("data"));
      FileSystemUtils.copyRecursively(folder.resolve("backup"), folder.resolve("data"));
      var rewrite = b.write(name, "abort");
      etcd.startAll();

      eventually("both to end", () -> !a.loss().isEmpty() && !b.loss().isEmpty());
      assertThat(rewrite).isNotDone();
    }
  }

  @Test
  void voterThatCannotNoticeARestoreIsEndedByOneThatDoes() throws IOException {
    var thaw = new CompletableFuture<Void>();
    try (Server a = server("60s");
        Server b = server("60s")) {
      RegisterName name;
      try {
        Server.awaitEachOther(List.of(a, b));
        b.whileAlive(thaw::join); // So all that it has seen and written is in the backup.
        etcd.killAll();
        FileSystemUtils.copyRecursively(folder.resolve("data"), folder.resolve("backup"));
        etcd.startAll();
        name = a.issue();
        a.write(name, "commit").join();

        etcd.killAll();
        FileSystemUtils.deleteRecursively(folder.resolve("data"));
        FileSystemUtils.copyRecursively(folder.resolve("backup"), folder.resolve("data"));
        etcd.startAll();
        eventually(
            "the owner to leave",
            () -> etcd.keys("/etx/").stream().noneMatch(key -> key.endsWith("live/" + a.id)));
      } finally {
        thaw.complete(null);
      }

      var rewrite = b.write(name, "abort");
      eventually("a verdict or the voter's end", () -> rewrite.isDone() || !b.loss().isEmpty());
      assertThat(rewrite).isNotDone();
    }
  }
}
