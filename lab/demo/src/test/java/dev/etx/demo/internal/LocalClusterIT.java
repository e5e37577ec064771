package dev.etx.demo.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.cli.internal.Ran;
import dev.etx.testbed.internal.process.ProcessManifest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;

@Tag("full")
class LocalClusterIT {
  private static final String RENT = "{\"from\":\"east-demo\",\"to\":\"west-demo\",\"amount\":5}";

  @TempDir Path directory;

  @AfterEach
  void stopWhatAFailureLeft() {
    Path manifest = directory.resolve("state/processes");
    if (Files.exists(manifest)) {
      ProcessManifest.stop(manifest);
    }
  }

  @Test
  void aClusterOutlivesUpAnswersTheShellAndEndsWithDown() throws Exception {
    Ran up = script("up", "--servers", "1", "--json");
    assertThat(up.status()).as("%s", up).isZero();
    assertThat(script("up").err()).contains("already up", "etx down");
    Path config = Path.of(up.json().get("config").asString());
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(config)))
        .isEqualTo("rw-------");

    Ran first = script("send", "/transfers", RENT, "--key", "rent");
    assertThat(first.status()).as("%s", first).isZero();
    String server = "--server=" + up.json().get("servers").get(0).asString();
    replaysAndCancels(server, first.out().strip());
    assertThat(up.out()).contains(up.json().get("dashboard").asString());
    assertThat(script("status").out()).contains("Cluster bank is healthy");
    assertThat(script("status", "--server=http://127.0.0.1:1").err()).contains("No token is known");
    assertThat(Ran.etx("recover", "-c", config.toString(), "--dry-run").out())
        .contains("No branch");

    assertThat(script("down", "--json").json().get("stopped").asInt()).isEqualTo(3);
    assertThat(Path.of(up.json().get("logs").asString())).doesNotExist();
    assertThat(config).doesNotExist();
    assertThat(Ran.etx("outcome", "rent", server, "--timeout=1").err()).contains("not be reached");
    assertThat(script("outcome", "rent").err()).contains("No server is known");
  }

  private static void replaysAndCancels(String server, String answer) {
    JsonNode again = Ran.etx("send", "/transfers", RENT, "--key=rent", server, "--json").json();
    assertThat(again.get("replayed").asBoolean()).isTrue();
    assertThat(again.get("body").asString()).isEqualTo(answer);
    assertThat(Ran.etx("outcome", "rent", server).out().strip()).isEqualTo(answer);
    assertThat(ending(Ran.etx("cancel", "rent", server, "--json"))).isEqualTo("committed 3");
    assertThat(ending(Ran.etx("send", "/transfers", "{}", "--key=rent", server, "--json")))
        .isEqualTo("rejected 1");
    assertThat(ending(Ran.etx("send", "/transfers", RENT.replace("5", "500000"), server, "--json")))
        .isEqualTo("refused 3");

    String key = "@late \"one\"";
    assertThat(ending(Ran.etx("outcome", key, server, "--json"))).isEqualTo("unknown 4");
    assertThat(ending(Ran.etx("cancel", key, server, "--json"))).isEqualTo("cancelled 0");
    assertThat(ending(Ran.etx("send", "/transfers", RENT, "--key", key, server, "--json")))
        .isEqualTo("cancelled 3");
  }

  private static String ending(Ran ran) {
    return ran.json().get("outcome").asString() + " " + ran.status();
  }

  private Ran script(String... arguments) throws Exception {
    return Script.start(directory, arguments).await();
  }
}
