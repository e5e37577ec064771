package dev.etx.verification.internal.trace;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.client.EtxClient;
import dev.etx.client.EtxRequest;
import dev.etx.testbed.internal.cluster.BankCluster;
import dev.etx.testbed.internal.cluster.BankServer;
import dev.etx.testbed.internal.cluster.Breakpoint;
import dev.etx.testbed.internal.cluster.TransferStep;
import dev.etx.verification.internal.Invocation;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("full")
class ClusterTraceIT {
  @TempDir Path folder;

  @Test
  void traceOfThreeProcessesAndAKillMidCommitIsAccepted() throws IOException {
    try (BankCluster cluster =
        BankCluster.builder().proxied().property("etx.trace-dir", folder.toString()).start()) {
      EtxClient client = EtxClient.builder(cluster.uris()).timeout(Duration.ofMinutes(2)).build();
      for (String account : new String[] {"east-1", "east-2", "west-1"}) {
        client.issue(
            EtxRequest.post("/accounts").json("{\"id\":\"%s\",\"balance\":9}".formatted(account)));
      }
      assertThat(issue(client, "private-local", "east-2", 1)).isEqualTo(201);
      assertThat(issue(client, "private-spread", "west-1", 1)).isEqualTo(201);
      assertThat(issue(client, "private-refused", "west-1", 99)).isEqualTo(402);
      assertThat(client.cancel("private-withdrawn").status()).isEqualTo(410);

      BankServer owner = cluster.server("a");
      Breakpoint decided = Breakpoint.set(cluster, owner, TransferStep.DECIDED, "private-killed");
      CompletableFuture.runAsync(
          () -> owner.post("/transfers", "private-killed", body("private-killed", "west-1", 1)));
      decided.await();
      owner.kill();
      decided.release();
      assertThat(issue(client, "private-killed", "west-1", 1)).isEqualTo(201);
      cluster.killAll();
    }

    Invocation run = Invocation.of(new CheckTraceCommand(), folder.toString());

    assertThat(run.err()).isEmpty();
    assertThat(run.json().path("accepted").asBoolean()).isTrue();
    assertThat(run.json().path("requests").asInt()).isEqualTo(8);
    assertThat(TraceFiles.in(folder))
        .hasSize(3)
        .allSatisfy(file -> assertThat(file).content().doesNotContain("private", "east-1"));
  }

  private static int issue(EtxClient client, String key, String to, int amount) {
    return client
        .issue(EtxRequest.post("/transfers").key(key).json(body(key, to, amount)))
        .status();
  }

  private static String body(String reference, String to, int amount) {
    return "{\"from\":\"east-1\",\"to\":\"%s\",\"amount\":%d,\"reference\":\"%s\"}"
        .formatted(to, amount, reference);
  }
}
