package dev.etx.consensus.internal.member;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.register.NumberRanges;
import dev.etx.appserver.internal.register.Voters;
import dev.etx.consensus.internal.member.SimulatedCluster.Life;
import dev.etx.consensus.internal.member.SimulatedCluster.Weather;
import dev.etx.consensus.internal.message.PeerMessage.Closed;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Times are simulated, under {@link HeartbeatTiming#DEFAULT}. */
class FailureDetectorTest {
  private final SimulatedCluster cluster = new SimulatedCluster(3);
  private final Life a = cluster.get("a");
  private final Life b = cluster.get("b");
  private final Life c = cluster.get("c");

  @Test
  void membersAgreeOnTheVoters() {
    assertThat(cluster.alive())
        .extracting(life -> life.member.detector().voters())
        .containsOnly(new Voters(List.of(a.id, b.id, c.id), 2));
  }

  @Test
  void silentMemberIsSuspectedAfterTheTimeout() {
    cluster.crash("c");
    cluster.run(700);
    assertThat(a.trusts(c)).isTrue();
    cluster.run(300);
    assertThat(a.suspects(c)).isTrue();
  }

  @Test
  void closedConnectionsAreSuspectedAtOnce() {
    cluster.crash("c");
    a.member.disconnected("c");
    b.member.disconnected("c");
    cluster.run(1);
    assertThat(a.suspects(c)).isTrue();
  }

  @Test
  void leavingMemberIsGoneAtOnceAndReportedOnceAsHavingLeft() {
    c.member.leave();
    c.member.leave();
    cluster.crash("c");
    cluster.run(1);
    assertThat(a.suspects(c)).isTrue();
    a.member.disconnected("c");
    cluster.run(3000);
    assertThat(a.reports).containsExactly("left c");
  }

  @Test
  void memberThatLeftOnceIsASuspectWhenItsNextIncarnationCrashes() {
    c.member.leave();
    cluster.start("c");
    cluster.run(10);
    cluster.crash("c");
    cluster.run(1000);
    assertThat(a.reports).containsExactly("left c", "suspected c");
    assertThat(a.member.detector().hasLeft("c")).isFalse();
  }

  @Test
  void memberThatOthersRetireIsASuspect() {
    a.member.receive("b", b.id, new Closed(c.id, NumberRanges.ALL));
    assertThat(a.reports).containsExactly("suspected c");
  }

  @Test
  void timeoutGrowsAfterFalseSuspicionAndShrinksInCalm() {
    assertThat(isDistrustedAfterSilence(1200)).isTrue();
    assertThat(isDistrustedAfterSilence(1200)).isFalse();
    cluster.run(60_000);
    assertThat(isDistrustedAfterSilence(1200)).isTrue();
  }

  @Test
  void timeoutNeverOutgrowsItsMaximum() {
    isDistrustedAfterSilence(30_000);
    assertThat(isDistrustedAfterSilence(2300)).isTrue();
  }

  @Test
  void linkThatWorksOneWayEndsTrustOnBothSidesButCondemnsNobody() {
    cluster.deliverOnly((link, message) -> !link.equals("ab"));
    cluster.run(1000);
    assertThat(List.of(a.trusts(b), b.trusts(a), a.suspects(b), b.suspects(a))).containsOnly(false);
    assertThat(cluster.alive()).allMatch(life -> life.member.detector().hasMajority());
  }

  @Test
  void memberThatHearsButIsNotHeardHasNoMajority() {
    cluster.deliverOnly((link, message) -> !link.startsWith("c"));
    cluster.run(1000);
    assertThat(c.member.detector().hasMajority()).isFalse();
    assertThat(a.suspects(c)).isTrue();
  }

  @Test
  void restartedMemberReplacesItsPredecessorAsVoter() {
    Life newC = cluster.start("c");
    cluster.run(10);
    assertThat(a.member.detector().voters().list()).containsExactly(a.id, b.id, newC.id);
    cluster.run(1000);
    assertThat(a.suspects(c)).isTrue();
  }

  private boolean isDistrustedAfterSilence(long millis) {
    cluster.deliverOnly((link, message) -> !link.startsWith("c"));
    cluster.run(millis);
    boolean distrusted = !a.trusts(c);
    cluster.weather(Weather.CALM);
    cluster.run(200);
    assertThat(a.trusts(c)).isTrue();
    return distrusted;
  }
}
