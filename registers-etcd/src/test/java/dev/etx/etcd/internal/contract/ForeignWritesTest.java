package dev.etx.etcd.internal.contract;

import static dev.etx.etcd.internal.contract.Server.eventually;
import static dev.etx.etcd.internal.contract.Server.text;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.register.RegisterName.Issued;
import dev.etx.appserver.internal.register.RegisterName.Shared;
import dev.etx.etcd.internal.boot.EtcdBackend;
import dev.etx.etcd.internal.fleet.FleetSettings;
import dev.etx.etcd.internal.fleet.KeyLayout;
import dev.etx.etcd.internal.grpc.EtcdConnectionSettings;
import dev.etx.testbed.internal.etcd.EtcdCluster;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

/** Something other than Etx writes under the prefix. */
@Tag("full")
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@ExtendWith(OutputCaptureExtension.class)
class ForeignWritesTest {
  private final EtcdCluster etcd = EtcdCluster.builder().nodes(1).start();
  private KeyLayout keys;
  private Server a;
  private Server b;

  @BeforeEach
  void startTwo() {
    keys = KeyLayout.of("/etx/", UUID.randomUUID().toString());
    a = server();
    b = server();
    Server.awaitEachOther(List.of(a, b));
  }

  @AfterEach
  void stopTwo() {
    a.close();
    b.close();
  }

  @AfterAll
  void stopEtcd() {
    etcd.close();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "live/x",
        "live/0000000000000001",
        "junk/0000000000000001",
        "apple",
        "feature/flag",
        "zebra"
      })
  void foreignKeyIsNamedAndTakenForNoServer(String key, CapturedOutput log) {
    put(key, "on");
    try (Server c = server()) {
      eventually("a warning", () -> log.getAll().contains(keys.root() + key));
      Server.awaitEachOther(List.of(a, b, c));
      assertThat(c.<Integer>ask(m -> m.detector().members().size())).isEqualTo(3);
      assertThat(c.write(c.issue(), "commit").join()).contains(text("commit"));
    }
  }

  @Test
  void malformedNoteIsNamedAndDropped(CapturedOutput log) {
    put("note/" + b.id, "hello");
    eventually("a warning", () -> log.getAll().contains(keys.root() + "note/" + b.id));
    a.tellUntilHeard(b, text("real"));
    assertThat(b.notes).containsOnly(text("real"));
  }

  @Test
  void malformedVerdictEndsItsReaderWhichActsOnNothing() {
    Issued name = a.issue();
    put(decision(name), "commit");
    var verdict = a.write(name, "abort");
    awaitLoss(a, decision(name));
    assertThat(verdict).isNotDone();
  }

  @Test
  void foreignKeyAmongARequestsOwnersEndsItsReader() {
    var name = new Shared(UUID.randomUUID(), 0, a.ask(m -> m.detector().voters()));
    put("owner/" + name.subject() + "/x", "me");
    var owner = a.write(name, "attempt");
    awaitLoss(a, "owner/" + name.subject() + "/x");
    assertThat(owner).isNotDone();
  }

  @Test
  void verdictThatChangesEndsAVoterWhoHasReadIt() {
    Issued name = a.issue();
    assertThat(b.write(name, "abort").join()).contains(text("abort"));
    put(decision(name), "\0\0\0\6commit");
    awaitLoss(b, decision(name));
  }

  @Test
  void watermarkThatAnotherHasRaisedEndsItsIssuer() {
    put("closed/" + a.id, "\0\0\0\0\0\0\0\7");
    awaitLoss(a, "closed/" + a.id);
  }

  private void awaitLoss(Server server, String key) {
    eventually("its end", () -> !server.loss().isEmpty());
    assertThat(server.loss()).contains(keys.root() + key, "etx.etcd.prefix");
  }

  private Server server() {
    return new Server(
        new EtcdBackend(
            new FleetSettings(keys, "server", 60),
            new EtcdConnectionSettings(
                etcd.uris(), null, () -> EtcdConnectionSettings.Tls.DEFAULT, 5_000)));
  }

  private void put(String key, String value) {
    byte[] name = (keys.root() + key).getBytes(UTF_8);
    etcd.call("kv/put", Map.of("key", name, "value", value.getBytes(UTF_8)));
  }

  private static String decision(Issued name) {
    return "decision/" + name.issuer() + "/" + HexFormat.of().toHexDigits(name.number());
  }
}
