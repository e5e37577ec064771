package dev.etx.consensus.internal.member;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.register.Bytes;
import dev.etx.appserver.internal.register.RegisterName;
import dev.etx.consensus.internal.member.SimulatedCluster.Life;
import dev.etx.consensus.internal.member.SimulatedCluster.Weather;
import dev.etx.consensus.internal.message.PeerMessage;
import dev.etx.consensus.internal.message.PeerMessage.Step;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each message takes a millisecond unless a test says otherwise. */
class RegisterScenariosTest {
  private static final Bytes COMMIT = Bytes.of((byte) 1);
  private static final Bytes ABORT = Bytes.of((byte) 0);

  private final SimulatedCluster cluster = new SimulatedCluster(3);
  private final Life a = cluster.get("a");
  private final Life b = cluster.get("b");
  private final Life c = cluster.get("c");
  private final RegisterName.Issued name = a.issue();

  @ParameterizedTest
  @ValueSource(strings = {"a", "b", "c"})
  void writeTakesOneRoundTripFromAnyOfThreeVoters(String writer) {
    var answers = cluster.get(writer).write(name, COMMIT);
    cluster.run(1);
    assertThat(answers).isEmpty();
    cluster.run(1);
    assertThat(answers).containsExactly(Optional.of(COMMIT));
  }

  @Test
  void loneMemberDecidesAtOnce() {
    Life only = new SimulatedCluster(1).get("a");
    assertThat(only.write(only.issue(), COMMIT)).containsExactly(Optional.of(COMMIT));
  }

  @Test
  void secondWriterGetsTheFirstValue() {
    a.write(name, COMMIT);
    cluster.run(2);
    assertThat(c.write(name, ABORT)).containsExactly(Optional.of(COMMIT));
  }

  @Test
  void laterRoundProposesTheEstimateWithTheHighestTimestamp() {
    var five = new SimulatedCluster(5);
    RegisterName register = five.get("a").issue();
    five.deliverOnly(
        (link, message) ->
            !(message instanceof Step) || !link.contains("b") && !link.contains("c"));
    var first = five.get("a").write(register, COMMIT);
    five.run(1);
    five.deliverOnly((link, message) -> !link.contains("a") && !link.contains("e"));
    five.run(1);
    assertThat(first)
        .as("a decided with d and e, and told nobody")
        .containsExactly(Optional.of(COMMIT));

    var second = five.get("b").write(register, ABORT);
    five.get("c").write(register, ABORT);
    five.run(2000);
    assertThat(second).containsExactly(Optional.of(COMMIT));
  }

  @Test
  void voterThatMovedOnRefusesAnOldProposal() {
    cluster.weather(
        (from, to, message) -> {
          long proposalMillis = from.equals("a") ? 50 : 100;
          return to.equals("a")
              ? List.of()
              : List.of(message instanceof PeerMessage.Propose ? proposalMillis : 1);
        });
    a.write(name, COMMIT);
    var answers = b.write(name, ABORT);
    b.member.disconnected("a");
    cluster.run(150);
    assertThat(answers).containsExactly(Optional.of(ABORT));
  }

  @Test
  void minorityDecidesNothingUntilItIsReached() {
    cluster.deliverOnly((link, message) -> !link.contains("a"));
    var answers = a.write(name, COMMIT);
    cluster.run(5000);
    assertThat(answers).isEmpty();
    assertThat(a.member.detector().hasMajority()).isFalse();
    cluster.weather(Weather.CALM);
    cluster.run(1000);
    assertThat(answers).containsExactly(Optional.of(COMMIT));
  }

  @Test
  void closedRegisterStaysClosedWhenLateMessagesArrive() {
    cluster.weather(
        (from, to, message) -> message instanceof Step ? List.of(1L, 1000L) : List.of(1L));
    b.write(name, COMMIT);
    cluster.run(10);
    a.registers().close(name);
    cluster.run(1000);
    for (Life voter : cluster.alive()) {
      assertThat(voter.registers().held()).isEmpty();
      assertThat(voter.registers().isClosed(name)).isTrue();
      assertThat(voter.write(name, ABORT)).containsExactly(Optional.empty());
    }
  }

  @Test
  void writerLearnsOfClosingFromAnyVoterThatKnows() {
    b.registers().close(name);
    cluster.crash("a");
    var answers = c.write(name, ABORT);
    cluster.run(2000);
    assertThat(answers).containsExactly(Optional.empty());
  }

  @Test
  void retiredIssuerIsForgottenAndToldSo() {
    a.write(name, COMMIT);
    cluster.run(10);
    b.registers().closeAll(a.id);
    assertThat(b.registers().held()).isEmpty();
    cluster.run(300);
    assertThat(b.registers().remembered()).containsExactly(c.id);
    assertThat(a.registers().isRetired(a.id)).isTrue();
  }

  @Test
  void forgottenSharedRegisterMayBeUsedAfresh() {
    var shared = new RegisterName.Shared(name.subject(), 0, name.voters());
    a.write(shared, COMMIT);
    cluster.run(1000);
    cluster.alive().forEach(voter -> voter.registers().forget(shared));
    var answers = b.write(shared, ABORT);
    cluster.run(2);
    assertThat(answers).containsExactly(Optional.of(ABORT));
  }

  @Test
  void restartedMemberDoesNotVoteInItsPredecessorsRegisters() {
    cluster.deliverOnly((link, message) -> !link.contains("b"));
    a.write(name, COMMIT);
    cluster.run(2);
    cluster.crash("a");
    Life newC = cluster.start("c");
    cluster.weather(Weather.CALM);

    var answers = b.write(name, ABORT);
    cluster.run(5000);
    assertThat(answers).isEmpty();
    assertThat(newC.registers().held()).isEmpty();

    var fresh = b.write(b.issue(), ABORT);
    cluster.run(2);
    assertThat(fresh).containsExactly(Optional.of(ABORT));
  }

  @Test
  void decidedRegisterFallsSilent() {
    b.write(name, COMMIT);
    cluster.run(1000);
    List<PeerMessage> sent = new ArrayList<>();
    cluster.deliverOnly((link, message) -> sent.add(message));
    cluster.run(1000);
    assertThat(sent).isNotEmpty().noneMatch(Step.class::isInstance);
  }
}
