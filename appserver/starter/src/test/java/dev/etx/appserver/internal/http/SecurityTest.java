package dev.etx.appserver.internal.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.http.fixture.Call;
import dev.etx.appserver.internal.http.fixture.Reply;
import dev.etx.appserver.internal.http.fixture.SecuredApplication;
import dev.etx.appserver.internal.http.fixture.Server;
import dev.etx.appserver.internal.http.fixture.WatchedGateway;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Keys belong to their caller, and a stored answer is no way around authorization. */
class SecurityTest {
  private final Server server = Server.secured();

  static Stream<String> clerksOnly() {
    return Stream.of(
        "/by-url",
        "/pre-authorize",
        "/secured",
        "/roles-allowed",
        "/post-authorize",
        "/in-service");
  }

  @Test
  void anotherCallersSameKeyIsAnotherRequest() {
    Call anonymous = server.post("/orders");
    Call alice = anonymous.as("alice", "ROLE_CLERK");
    Call bob = anonymous.as("bob", "ROLE_CLERK");
    Reply first = alice.send().assertFirst(201, "committed");

    bob.outcome().assertProblem(404, "no-outcome", null);
    anonymous.outcome().assertProblem(404, "no-outcome", null);
    assertThat(bob.send().assertFirst(201, "committed").text()).isNotEqualTo(first.text());
    anonymous.send().assertFirst(201, "committed");
    anonymous.as("anonymousUser", "ROLE_ANONYMOUS").send().assertFirst(201, "committed");
    alice.send().assertReplayOf(first);
    assertThat(server.effects(alice)).isEqualTo(4);
  }

  @Test
  void nobodyCancelsAnothersRequest() {
    Call call = server.post("/orders");
    call.cancel().assertProblem(410, "cancelled", "cancelled");
    call.as("bob", "ROLE_CLERK").cancel().assertProblem(410, "cancelled", "cancelled");
    call.as("alice", "ROLE_CLERK").send().assertFirst(201, "committed");
  }

  @Test
  void credentialsThatNoFilterReadCancelNothing() {
    Call call = server.post("/orders");
    call.as("alice", "ROLE_CLERK").send().assertFirst(201, "committed");

    Call unread = call.header("Authorization", "Bearer alice");
    unread.cancel().assertProblem(403, "unknown-caller", null);
    unread.outcome().assertProblem(403, "unknown-caller", null);
  }

  @Test
  void principalWithoutANameIsNotTakenForAnonymous() {
    Call call = server.post("/orders");
    call.send().assertFirst(201, "committed");
    call.as("", "ROLE_CLERK").send().assertUnstored(500);
  }

  @ParameterizedTest
  @MethodSource("clerksOnly")
  void denialIsAnsweredAsWithoutEtxAndLeavesTheKeyUnused(String path) {
    Call call = server.post(path);
    Reply challenge = call.send().assertUnstored(401);
    assertThat(challenge.header("WWW-Authenticate"))
        .startsWith("Basic")
        .isEqualTo(server.post("/without-etx").send().header("WWW-Authenticate"));
    call.as("alice", "ROLE_GUEST").send().assertUnstored(403);
    assertThat(server.effects(call)).isZero();

    call.as("alice", "ROLE_CLERK").send().assertFirst(200, "committed");
    assertThat(server.effects(call)).isEqualTo(1);
  }

  @ParameterizedTest
  @MethodSource("clerksOnly")
  void callerWhoLostItsRoleCannotSeeItsAnswerByAnyRoute(String path) {
    Call clerk = server.post(path).as("alice", "ROLE_CLERK");
    Reply first = clerk.send().assertFirst(200, "committed");

    Call demoted = clerk.as("alice", "ROLE_GUEST");
    if (path.equals("/by-url")) {
      // A filter turns the request away before Etx sees its key.
      assertThat(demoted.send().assertUnstored(403).text()).doesNotContain("private");
    } else {
      assertWithheld(demoted.send());
    }
    assertWithheld(demoted.outcome());
    assertWithheld(demoted.cancel());
    clerk.as("alice", "ROLE_GUEST,ROLE_CLERK").send().assertReplayOf(first);
    clerk.as("alice", "ROLE_MANAGER").outcome().assertReplayOf(first);
    assertThat(server.runs(clerk)).isEqualTo(1);
  }

  @Test
  void replayPassesMethodSecurityOnItsArguments() {
    String name = UUID.randomUUID().toString();
    Call call =
        server
            .post("/by-argument")
            .as("alice", "ROLE_CLERK")
            .json("{\"name\":\"" + name + "\",\"count\":1}");
    Reply first = call.send().assertFirst(200, "committed");
    call.send().assertReplayOf(first);

    server.bean(SecuredApplication.Catalogue.class).withdrawn.add(name);
    assertWithheld(call.send());
    call.outcome().assertReplayOf(first);
    assertThat(server.runs(call)).isEqualTo(1);
    assertThat(server.effects(call)).isEqualTo(1);
  }

  @Test
  void retryWithoutAScopeThatTheRouteNeverNeededLearnsThatTheKeyHasAResult() {
    Call call = server.post("/pre-authorize").as("alice", "ROLE_CLERK,SCOPE_profile");
    Reply first = call.send().assertFirst(200, "committed");

    Call refreshed = call.as("alice", "ROLE_CLERK");
    for (Reply reply : List.of(refreshed.send(), refreshed.outcome(), refreshed.cancel())) {
      assertWithheld(reply);
    }
    call.send().assertReplayOf(first);
    assertThat(server.effects(call)).isEqualTo(1);
  }

  @Test
  void ruleThatThrowsOnAReplayDoesNotMakeTheKeyLookUnused() {
    Call tagged = server.post("/by-argument").as("alice", "ROLE_CLERK");
    Call call = tagged.json("{\"name\":\"" + tagged.tag() + "\",\"count\":1}");
    Reply first = call.send().assertFirst(200, "committed");

    server.bean(SecuredApplication.Catalogue.class).deleted.add(call.tag());
    assertWithheld(call.send());
    call.outcome().assertReplayOf(first);
  }

  @Test
  void sendThatMayHaveCommittedIsNotAnsweredWithADenial() {
    Call tagged = server.post("/by-argument").as("alice", "ROLE_CLERK");
    Call call = tagged.json("{\"name\":\"" + tagged.tag() + "\",\"count\":1}");
    var catalogue = server.bean(SecuredApplication.Catalogue.class);
    server
        .bean(WatchedGateway.class)
        .unheardCommits()
        .put(call.tag(), () -> catalogue.withdrawn.add(call.tag()));

    call.send().assertProblem(503, "unavailable", null);
    assertThat(server.effects(call)).isEqualTo(1);
  }

  @Test
  void refusalThatNeverReachedMethodSecurityIsReplayed() {
    Call call =
        server
            .post("/by-argument")
            .as("alice", "ROLE_CLERK")
            .json("{\"name\":\"tea\",\"count\":0}");
    Reply first = call.send().assertFirst(400, "refused");
    call.send().assertReplayOf(first);
  }

  @Test
  void securityHeadersAreOnTheAnswerAndItsReplay() {
    Call call = server.post("/orders").as("alice", "ROLE_CLERK").abortingOnce();
    assertThat(call.send().header("X-Content-Type-Options")).isEqualTo("nosniff");
    assertThat(call.send().header("X-Content-Type-Options")).isEqualTo("nosniff");
  }

  private static void assertWithheld(Reply reply) {
    assertThat(reply.assertProblem(403, "withheld", "withheld").text()).doesNotContain("private");
  }
}
