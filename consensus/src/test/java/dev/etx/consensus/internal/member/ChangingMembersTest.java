package dev.etx.consensus.internal.member;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.register.Bytes;
import dev.etx.appserver.internal.register.RegisterName;
import dev.etx.consensus.internal.member.SimulatedCluster.Life;
import dev.etx.consensus.internal.message.MemberList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The documented steps, on a simulated network. In a list, each letter is a member. */
class ChangingMembersTest {
  private final SimulatedCluster cluster = new SimulatedCluster(0);

  @ParameterizedTest
  @CsvSource({"abc, abcde", "abcde, abc", "abc, abd", "abc, ade", "abcde, abcdefg", "abcd, abc"})
  void atEveryStepAllMembersHaveAMajorityTrustEachOtherAndAgree(String from, String to) {
    var both = new MemberList(names(from), names(to));
    both.members().forEach(name -> cluster.start(name, MemberList.of(both.members())));

    both.members().forEach(name -> restart(name, both));
    both.next().stream().filter(name -> !from.contains(name)).forEach(name -> start(name, both));
    both.members().stream().filter(name -> !to.contains(name)).forEach(this::stop);
    both.next().forEach(name -> restart(name, MemberList.of(both.next())));

    assertThat(cluster.alive())
        .hasSize(to.length())
        .allMatch(life -> life.issue().voters().quorum() == to.length() / 2 + 1);
  }

  @Test
  void longerListVotesOnlyOnceItCanSpareAsManyMembers() {
    var both = new MemberList(names("abc"), names("abcde"));
    both.members().forEach(name -> cluster.start(name, both));
    cluster.run(10);
    assertThat(cluster.get("a").issue().voters().quorum()).isEqualTo(2);

    start("d", both);

    assertThat(cluster.get("a").issue().voters().quorum()).isEqualTo(3);
  }

  @Test
  void newMembersByThemselvesHaveNoMajority() {
    var both = new MemberList(names("abc"), names("abcde"));
    names("de").forEach(name -> cluster.start(name, both));
    cluster.run(1000);

    assertThat(cluster.get("d").trusts(cluster.get("e"))).isTrue();
    assertThat(cluster.alive()).noneMatch(life -> life.member.detector().hasMajority());
  }

  @Test
  void registerKeepsItsOwnQuorumAmongVotersWhoseListHasASmallerOne() {
    names("abcde")
        .forEach(name -> cluster.start(name, new MemberList(names("abcde"), names("abc"))));
    cluster.run(10);
    Life a = cluster.get("a");
    RegisterName ofFive = a.issue();
    names("cde").forEach(cluster::crash);
    cluster.run(1000);

    List<Optional<Bytes>> answers = a.write(ofFive, Bytes.of((byte) 1));
    cluster.run(1000);

    assertThat(a.member.detector().hasMajority()).isTrue();
    assertThat(answers).isEmpty();
    assertThat(cluster.decisions(ofFive)).isEmpty();
  }

  private void restart(String name, MemberList roster) {
    stop(name);
    start(name, roster);
  }

  private void start(String name, MemberList roster) {
    cluster.start(name, roster);
    check();
  }

  private void stop(String name) {
    cluster.get(name).member.leave();
    cluster.crash(name);
    check();
  }

  private void check() {
    cluster.run(200);
    for (Life life : cluster.alive()) {
      assertThat(cluster.alive()).allMatch(life::trusts);
      assertThat(life.member.detector().hasMajority()).as("a majority on " + life.name).isTrue();
      assertVotersAgree(life.issue());
    }
  }

  private void assertVotersAgree(RegisterName register) {
    List<List<Optional<Bytes>>> answers =
        cluster.alive().stream()
            .filter(voter -> register.voters().contains(voter.id))
            .map(voter -> voter.write(register, Bytes.of((byte) voter.name.charAt(0))))
            .toList();
    cluster.run(20);
    assertThat(answers.get(0)).singleElement().matches(Optional::isPresent);
    assertThat(answers).containsOnly(answers.get(0));
  }

  private static List<String> names(String letters) {
    return List.of(letters.split(""));
  }
}
