package dev.etx.appserver.internal.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.http.answer.HttpAnswer;
import dev.etx.appserver.internal.http.answer.HttpHeader;
import dev.etx.appserver.internal.http.caller.ContainerCallerSecurity;
import dev.etx.appserver.internal.http.fixture.Call;
import dev.etx.appserver.internal.http.fixture.PlainApplication;
import dev.etx.appserver.internal.http.fixture.Reply;
import dev.etx.appserver.internal.http.fixture.Server;
import dev.etx.appserver.internal.model.CallResult;
import dev.etx.appserver.internal.model.FinalAnswer;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What each kind of answer does to the work, and what a retry then gets. */
class AnswersTest {
  private final Server server = Server.plain();

  @Test
  void replayRepeatsTheAnswerButNoCookieOrUnlistedHeader() {
    Call call = server.post("/orders");
    Reply first = call.send().assertFirst(201, "committed");
    assertThat(first.response().headers().allValues("Set-Cookie"))
        .containsExactlyInAnyOrder("basket=full", "session=secret");
    assertThat(first.header("X-Token")).isEqualTo("secret");
    assertThat(first.header("Location")).isEqualTo("/orders/" + first.header("X-Order"));

    Reply replay = call.send().assertReplayOf(first);
    assertThat(replay.header("X-Order")).isEqualTo(first.header("X-Order"));
    assertThat(replay.header("X-Token")).isNull();
    assertThat(server.runs(call)).isEqualTo(1);
    assertThat(server.effects(call)).isEqualTo(1);
  }

  @ParameterizedTest
  @CsvSource({
    "/status/200, 200, committed, 1",
    "/status/204, 204, committed, 1",
    "/status/303, 303, committed, 1",
    "/redirect, 302, committed, 1",
    "/status/402, 402, refused, 0",
    "/status/403, 403, refused, 0",
    "/thrown/404, 404, refused, 0",
    "/send-error, 409, refused, 0",
    "/advised/412, 412, refused, 0",
    "/advised/200, 200, refused, 0",
    "/status/500, 500, failed, 0",
    "/status/502, 502, failed, 0",
    "/thrown/500, 500, failed, 0",
    "/advised/500, 500, failed, 0",
    "/caught, 200, committed, 0",
  })
  void answerDecidesTheWorkAndIsStored(String path, int status, String outcome, int effects) {
    Call call = server.post(path);
    Reply first = call.send().assertFirst(status, outcome);
    call.send().assertReplayOf(first);
    call.outcome().assertReplayOf(first);
    assertThat(server.runs(call)).isEqualTo(1);
    assertThat(server.effects(call)).isEqualTo(effects);
  }

  @ParameterizedTest
  @CsvSource({
    "/status/408, 408",
    "/status/429, 429",
    "/status/503, 503",
    "/thrown/503, 503",
    "/advised/429, 429"
  })
  void answerThatInvitesARetryIsRolledBackAndNotStored(String path, int status) {
    Call call = server.post(path);
    call.send().assertUnstored(status);
    call.send().assertUnstored(status);
    assertThat(server.runs(call)).isEqualTo(2);
    assertThat(server.effects(call)).isZero();
  }

  @Test
  void unstoredAnswerKeepsItsBodyAndHeaders() {
    Reply reply = server.post("/status/429").send();
    assertThat(reply.text()).isEqualTo("run 1");
    assertThat(reply.header("Retry-After")).isEqualTo("7");
  }

  @ParameterizedTest
  @ValueSource(strings = {"unchecked", "checked", "error", "async", "forward"})
  void bugIsStoredAsTheApplicationsErrorPage(String kind) {
    Call call = server.post("/bug/" + kind);
    Reply first = call.send().assertFirst(500, "failed");
    assertThat(first.text())
        .contains("\"timestamp\"", "\"error\":\"Internal Server Error\"", "\"path\":\"/bug/" + kind)
        .doesNotContain("half an answer", "private detail");
    call.send().assertReplayOf(first);
    assertThat(server.effects(call)).isZero();
  }

  @ParameterizedTest
  @CsvSource({
    "application/json, '\"status\":404'",
    "text/html, Whitelabel Error Page",
    "image/png, ''"
  })
  void errorPageFollowsWhatTheClientAccepts(String accepted, String text) {
    Call call = server.post("/thrown/404").header("Accept", accepted);
    Reply first = call.send().assertFirst(404, "refused");
    assertThat(first.text()).contains(text);
    call.send().assertReplayOf(first);
  }

  @Test
  void abortedAttemptLeavesNothingForTheNext() {
    Call call = server.post("/scratch").abortingOnce();
    Reply first = call.send().assertFirst(200, "committed");
    assertThat(first.response().body()).isEqualTo("caf\u00e9 1 null".getBytes(ISO_8859_1));
    assertThat(first.header("Content-Type")).isEqualTo("text/plain;charset=ISO-8859-1");
    assertThat(first.response().headers().allValues("X-Order")).containsExactly("once");
    assertThat(first.response().headers().allValues("Set-Cookie")).containsExactly("basket=full");
    call.send().assertReplayOf(first);
    assertThat(server.runs(call)).isEqualTo(2);
    assertThat(server.effects(call)).isEqualTo(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"/bytes/", "/written/"})
  void oversizedResultRollsBack(String path) {
    Call largest = server.post(path + Server.MAX_BYTES);
    assertThat(largest.send().assertFirst(200, "committed").response().body())
        .hasSize(Server.MAX_BYTES);

    Call call = server.post(path + (Server.MAX_BYTES + 1));
    Reply first = call.send().assertProblem(500, "result-too-large", "failed");
    assertThat(first.text()).contains("etx.http.max-result-size");
    call.send().assertReplayOf(first);
    assertThat(server.effects(call)).isZero();
  }

  @Test
  void interceptorsGuardReplaysToo() {
    Call call = server.post("/orders");
    call.send().assertFirst(201, "committed");
    assertThat(call.header(PlainApplication.INTERCEPT, "true").send().assertUnstored(403).text())
        .isEmpty();
  }

  @Test
  void damagedRequestPromisesNeitherCommitNorRollback() {
    HttpAnswer answer =
        new ResultTranslator(new ContainerCallerSecurity(), Duration.ZERO)
            .to(new CallResult.Final(FinalAnswer.DAMAGED, true));
    assertThat(answer.status()).isEqualTo(500);
    assertThat(answer.headers()).contains(new HttpHeader("Etx-Outcome", "damaged"));
    assertThat(new String(answer.body().toArray(), UTF_8))
        .contains("urn:etx:problem:damaged", "finished by hand", "may be partly applied");
  }
}
