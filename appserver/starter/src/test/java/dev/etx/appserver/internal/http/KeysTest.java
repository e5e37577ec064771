package dev.etx.appserver.internal.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.http.fixture.Call;
import dev.etx.appserver.internal.http.fixture.Effects;
import dev.etx.appserver.internal.http.fixture.Reply;
import dev.etx.appserver.internal.http.fixture.Server;
import dev.etx.appserver.internal.http.fixture.WatchedGateway;
import dev.etx.testbed.internal.process.Await;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

/** What a key names, and the routes that take one. */
class KeysTest {
  private final Server server = Server.plain();

  @Test
  void quotedAndBareSpellTheSameKey() {
    Call call = server.post("/orders");
    Reply first =
        call.key("'; DROP TABLE effect; -- \\\"" + call.tag()).send().assertFirst(201, "committed");
    call.key("\"'; DROP TABLE effect; -- \\\\\\\"" + call.tag() + "\"")
        .send()
        .assertReplayOf(first);
    assertThat(server.effects(call)).isEqualTo(1);
  }

  @Test
  void parametersAfterAQuotedKeyAreNotPartOfIt() {
    Call call = server.post("/orders");
    Call withParameter = call.key('"' + call.tag() + "\";v=1");
    Reply first = withParameter.send().assertFirst(201, "committed");
    call.send().assertReplayOf(first);
    withParameter.outcome().assertReplayOf(first);
    withParameter.cancel().assertReplayOf(first);
    call.key(call.tag() + ";v=1").send().assertFirst(201, "committed");
    assertThat(server.effects(call)).isEqualTo(2);
  }

  @Test
  void keysOfFullLengthAreCaseSensitive() {
    Call call = server.post("/orders");
    String key = (call.tag() + "k".repeat(255)).substring(0, 255);
    call.key(key).send().assertFirst(201, "committed");
    call.key(key.toUpperCase(Locale.ROOT)).send().assertFirst(201, "committed");
    assertThat(server.effects(call)).isEqualTo(2);
  }

  @Test
  void missingOrMalformedKeyIsABadRequestOnEveryRoute() {
    Call missing = server.post("/orders").key(null);
    Call malformed = missing.key("k".repeat(256));
    for (Function<Call, Reply> route :
        List.<Function<Call, Reply>>of(Call::send, Call::outcome, Call::cancel)) {
      route.apply(missing).assertProblem(400, "missing-key", null);
      route.apply(malformed).assertProblem(400, "malformed-key", null);
    }
    assertThat(server.runs(missing)).isZero();
  }

  @Test
  void keyCannotBeUsedForAnotherRequest() {
    Call call = server.post("/orders?size=1").json("{\"a\":1}");
    Reply first = call.send();
    for (Call other :
        List.of(
            call.route("PUT", "/orders?size=1"),
            call.route("POST", "/other-orders?size=1"),
            call.route("POST", "/orders?size=2"),
            call.route("POST", "/orders"),
            call.json("{\"a\":2}"),
            call.json(""))) {
      other.send().assertProblem(422, "key-reused", null);
    }
    call.send().assertReplayOf(first);
    assertThat(server.runs(call)).isEqualTo(1);
  }

  @Test
  void claimOfAFirstSendIsPassedOnAndIsHarmlessWhenFalse() {
    Call call = server.post("/orders");
    Reply first = call.send().assertFirst(201, "committed");
    assertThat(server.bean(WatchedGateway.class).freshKeys()).doesNotContain(call.tag());

    call.header("Etx-First-Send", "true").send().assertReplayOf(first);
    assertThat(server.bean(WatchedGateway.class).freshKeys()).contains(call.tag());
    assertThat(server.effects(call)).isEqualTo(1);
  }

  @Test
  void optionalKeyDeduplicatesOnlyWhenItIsSent() {
    Call call = server.post("/optional/200");
    Reply first = call.send().assertFirst(200, "committed");
    call.send().assertReplayOf(first);
    call.key(null).send().assertFirst(200, "committed");
    call.key(null).send().assertFirst(200, "committed");
    call.key("\"").send().assertProblem(400, "malformed-key", null);
    assertThat(server.effects(call)).isEqualTo(3);
  }

  @Test
  void requestWithoutAKeyIsStillAtomic() {
    Call call = server.post("/optional/402").key(null);
    call.send().assertFirst(402, "refused");
    assertThat(server.effects(call)).isZero();
  }

  @Test
  void concurrentSendsShareOneRun() {
    Call call = server.post("/orders");
    var gate = server.bean(Effects.class).hold(call);
    var first = call.sendAsync();
    Await.until("the handler to start", () -> server.runs(call) == 1);
    var others = List.of(call.sendAsync(), call.sendAsync());
    call.outcome().assertProblem(404, "no-outcome", null);
    gate.complete(null);

    others.forEach(other -> other.join().assertReplayOf(first.join()));
    assertThat(server.runs(call)).isEqualTo(1);
    assertThat(server.effects(call)).isEqualTo(1);
  }

  @Test
  void cancelledKeyNeverRuns() {
    Call call = server.post("/orders");
    call.outcome().assertProblem(404, "no-outcome", null);
    call.cancel().assertProblem(410, "cancelled", "cancelled");
    call.cancel().assertProblem(410, "cancelled", "cancelled");
    call.outcome().assertProblem(410, "cancelled", "cancelled");
    call.send().assertProblem(410, "cancelled", "cancelled");
    assertThat(server.runs(call)).isZero();
  }

  @Test
  void cancelBeatsAHandlerThatIsStillRunning() {
    Call call = server.post("/orders");
    var gate = server.bean(Effects.class).hold(call);
    var running = call.sendAsync();
    Await.until("the handler to start", () -> server.runs(call) == 1);
    try {
      call.cancel().assertProblem(410, "cancelled", "cancelled");
    } finally {
      gate.complete(null);
    }
    assertThat(running.join().assertProblem(410, "cancelled", "cancelled").header("Set-Cookie"))
        .isNull();
    assertThat(server.effects(call)).isZero();
  }

  @Test
  void lateCancelGetsTheAnswerAndNoCacheMayKeepIt() {
    Call call = server.post("/orders");
    Reply first = call.send();
    call.cancel().assertReplayOf(first);
    assertThat(call.outcome().assertReplayOf(first).header("Cache-Control")).isEqualTo("no-store");
    assertThat(server.effects(call)).isEqualTo(1);
  }
}
