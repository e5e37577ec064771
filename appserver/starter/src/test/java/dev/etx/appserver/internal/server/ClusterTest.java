package dev.etx.appserver.internal.server;

import static dev.etx.appserver.internal.boot.fixture.Servers.EAST;
import static dev.etx.appserver.internal.boot.fixture.Servers.WEST;
import static dev.etx.appserver.internal.boot.fixture.Servers.marks;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.etx.TryAgainException;
import dev.etx.appserver.internal.boot.fixture.Application;
import dev.etx.testbed.internal.process.Await;
import dev.etx.testbed.internal.process.Workspace;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.springframework.transaction.UnexpectedRollbackException;
import org.springframework.transaction.annotation.Propagation;

class ClusterTest {
  @AutoClose private final Workspace workspace = Workspace.temporary();
  private final String cluster = UUID.randomUUID().toString();
  private final String secret = Workspace.secret();
  private final String members =
      Stream.of("a", "b", "c")
          .map(name -> name + "=" + Workspace.HOST + ":" + workspace.reservePort())
          .collect(Collectors.joining(","));

  @Test
  void requestsAndTransactionsOverTwoDatabasesNeedAMajorityAndOthersDoNot() {
    try (var a = member("a").start()) {
      Runnable both = () -> List.of(EAST, WEST).forEach(database -> a.mark(database, "quorum"));
      assertThat(a.isReady()).isFalse();
      assertThatThrownBy(() -> a.once().execute("k", both))
          .isInstanceOf(TryAgainException.class)
          .hasMessageContaining("majority");
      assertThatThrownBy(() -> a.in(Propagation.REQUIRED, both))
          .isInstanceOf(UnexpectedRollbackException.class);
      a.in(Propagation.REQUIRED, () -> a.mark(WEST, "alone"));
      assertThat(marks(WEST, "alone")).isEqualTo(1);

      try (var b = member("b").start().awaitReady()) {
        a.awaitReady().once().execute("k", both);
        b.once().execute("k", both);
        a.in(Propagation.REQUIRED, both);
        assertThat(List.of(marks(EAST, "quorum"), marks(WEST, "quorum"))).containsExactly(2, 2);
      }
      Await.until("readiness drops with the majority", () -> !a.isReady());
    }
  }

  @Test
  void aPeerWithAnotherListOfMembersIsRefusedByName() {
    String others = members.replace(",c=", ",d=");
    try (var a = member("a").start();
        var b = member("b").with("etx.members", others).start()) {
      Await.until("a names the property", () -> peers(a).contains("etx.members"));
      assertThat(List.of(a.isReady(), b.isReady())).containsOnly(false);
    }
  }

  @Test
  void withAnSslBundleOnlyPeersThatHaveItAreLetIn() throws Exception {
    Path store = keyStore();
    try (var a = withTls(member("a"), store).start();
        var plain = member("c").start()) {
      Await.until("the handshake fails", () -> !peers(a).contains("c=unreachable"));
      assertThat(peers(a)).doesNotContain("c=connected");
      try (var b = withTls(member("b"), store).start().awaitReady()) {
        assertThat(b.once().execute("k", String.class, () -> "sealed")).isEqualTo("sealed");
        assertThat(plain.isReady()).isFalse();
      }
    }
  }

  private Application.Builder member(String name) {
    return Application.on(EAST, WEST)
        .with("etx.cluster", cluster)
        .with("etx.members", members)
        .with("etx.member", name)
        .with("etx.secret", secret)
        .with("etx.failure-timeout", "1m");
  }

  private Application.Builder withTls(Application.Builder builder, Path store) {
    for (String kind : List.of("keystore", "truststore")) {
      builder
          .with("spring.ssl.bundle.jks.peers." + kind + ".location", store.toUri())
          .with("spring.ssl.bundle.jks.peers." + kind + ".password", "test-only");
    }
    return builder.with("etx.ssl-bundle", "peers");
  }

  private static String peers(Application app) {
    return app.healthDetails().get("peers").toString();
  }

  private Path keyStore() throws IOException, InterruptedException {
    Path store = workspace.directory().resolve("peers.p12");
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "keytool").toString());
    command.addAll(List.of("-genkeypair -keyalg EC -dname CN=etx -storepass test-only".split(" ")));
    command.addAll(List.of("-ext", "san=ip:" + Workspace.HOST, "-keystore", store.toString()));
    var keytool = new ProcessBuilder(command).redirectErrorStream(true);
    assertThat(keytool.redirectOutput(workspace.log("keytool").toFile()).start().waitFor())
        .isZero();
    return store;
  }
}
