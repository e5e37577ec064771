package dev.etx.demo.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import dev.etx.cli.internal.Ran;
import dev.etx.testbed.internal.process.Workspace;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Answers that a real cluster does not give on demand. {@link OperatorIT} has a real one. */
class AdminCommandsTest {
  private static final String SPELT = "\\u001b[2J\\u009b\\u202e\\u000a%s";
  private static final String KEY = "\u001b[2J\u009b\u202e\n%s";

  private final List<HttpServer> servers = new ArrayList<>();

  @AfterEach
  void stopServers() {
    servers.forEach(server -> server.stop(0));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          401 {'type':'urn:etx:problem:wrong-token'}                 | refused the token
          401 Sign in                                                | etx.admin-token set
          404 <html>                                                 | etx.admin-token set
          200 <html>                                                 | etx.admin-token set
          200 {'version':2,'members':[]}                             | newer format
          502 Bad gateway                                            | HTTP 502
          503 {'type':'urn:etx:problem:unavailable','detail':'Busy'} | says: Busy
          """)
  void aBadAnswerIsExplained(String answer, String expected) throws IOException {
    for (String command : List.of("status", "watch")) {
      Ran ran = Ran.etx(command, serve(answer), "--token=secret");

      assertThat(ran.status()).isEqualTo(1);
      assertThat(ran.out()).isEmpty();
      assertThat(ran.err()).contains(expected, "http://127.0.0.1").doesNotContain("secret");
    }
  }

  @Test
  void noKeyReachesTheTerminalRawAndJsonKeepsItWhole() throws IOException {
    String doubt = "{'database':'east','owner':'a','age_ms':61500,'key':'" + SPELT + "'}";
    String status = serve("200 {'version':1,'in_doubt_total':3,'in_doubt':[" + doubt + "]}");
    String feed = serve(page(event(1, "received", SPELT)));

    Ran table = Ran.etx("in-doubt", status, "--token=t", "--check");
    Ran json = Ran.etx("in-doubt", status, "--token=t", "--json");
    Ran watch = Ran.etx("watch", feed, "--token=t", "--seconds=0");

    assertThat(table.out().lines())
        .containsExactly(
            "DATABASE  AGE    OWNER  ATTEMPT  REQUEST  KEY",
            "east      61.5s  a      -        -        " + SPELT,
            "And 2 more. 'etx recover --dry-run' lists them all.");
    assertThat(List.of(table.status(), json.status())).containsExactly(3, 0);
    assertThat(json.json().at("/in_doubt/0/key").asString()).isEqualTo(KEY);
    assertThat(watch.out()).contains(SPELT);
    assertThat(json.out() + watch.out()).matches("[ -~\\r\\n]*");
  }

  @Test
  void aWatchGoesOnAtTheNextServerAndRepeatsNothing() throws IOException {
    String begun = event(1, "received", "rent") + "," + event(2, "prepare", null);
    String first = serve(page(begun), "502 Gone", "404 Off");
    String second =
        serve(page(begun + "," + event(3, "commit", null)).replace("false", "true"), "404 Off");

    Ran ran = Ran.etx("watch", first, second, "--token=t", "--key=rent", "--json");

    assertThat(ran.out().lines()).hasSize(3).allMatch(line -> line.contains("\"key\":\"rent\""));
    assertThat(ran.json().get("kind").asString()).isEqualTo("commit");
    assertThat(ran.err()).contains("Going on at");
  }

  private static String page(String events) {
    return "200 {'version':1,'next':'n','restarted':false,'caught_up':true,'events':[%s]}"
        .formatted(events);
  }

  private static String event(int number, String kind, String key) {
    return "{'member':'a','incarnation':'1','number':%d,'kind':'%s','request':'r'%s}"
        .formatted(number, kind, key == null ? "" : ",'key':'" + key + "'");
  }

  /** Each answer is a status and a body. The last is repeated. Returns the option to reach it. */
  private String serve(String... answers) throws IOException {
    var server = HttpServer.create(Workspace.address(0), 0);
    var calls = new AtomicInteger();
    server.createContext(
        "/etx/admin/",
        exchange -> {
          try (exchange) {
            String answer = answers[Math.min(calls.getAndIncrement(), answers.length - 1)];
            exchange.sendResponseHeaders(Integer.parseInt(answer.substring(0, 3)), 0);
            exchange
                .getResponseBody()
                .write(answer.substring(4).replace('\'', '"').getBytes(UTF_8));
          }
        });
    server.start();
    servers.add(server);
    return "--server=http://127.0.0.1:" + server.getAddress().getPort();
  }
}
