package dev.etx.verification.internal.chaos.fault;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.testbed.internal.cluster.Step;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ScheduleTest {
  private static final Set<FaultKind> ALL = Registers.CONSENSUS.faults();

  @Test
  void seedAloneFixesTheFaults() {
    assertThat(plans(7, ALL, 100)).isEqualTo(plans(7, ALL, 100)).isNotEqualTo(plans(8, ALL, 100));
  }

  @Test
  void firstRoundHasEveryKind() {
    assertThat(plans(7, ALL, ALL.size() + 2)).extracting(Plan::kind).containsAll(ALL);
  }

  @Test
  void kindMeetsEveryStepBeforeAnyTwice() {
    List<Plan> kills = plans(7, Set.of(FaultKind.KILL), Step.values().length);

    assertThat(kills).extracting(Plan::kind).containsOnly(FaultKind.KILL);
    assertThat(kills).extracting(Plan::step).containsExactlyInAnyOrder(Step.values());
  }

  @Test
  void everyKindBelongsToAModeOrASetup() {
    var kinds = EnumSet.copyOf(ALL);
    kinds.addAll(Registers.ETCD.faults());

    assertThat(FaultKind.values()).allMatch(kind -> kinds.contains(kind) != kind.needsSetup());
  }

  @Test
  void faultOfASetupComesEarlyAndTwiceInARound() {
    var kinds = EnumSet.copyOf(ALL);
    kinds.add(FaultKind.DEMOTE_PRIMARY);

    assertThat(plans(7, kinds, kinds.size() + 3))
        .extracting(Plan::kind)
        .startsWith(FaultKind.KILL, FaultKind.FREEZE, FaultKind.DEMOTE_PRIMARY)
        .filteredOn(FaultKind::needsSetup)
        .hasSize(2);
  }

  @Test
  void firstRoundOnEtcdTakesTheFleetToOneServerAndToSix() {
    Set<FaultKind> kinds = Registers.ETCD.faults();
    for (int seed = 0; seed < 200; seed++) {
      var schedule = new Schedule(seed, kinds, Registers.ETCD, seed % Fleet.MOST + 1);
      List<Plan> round = Stream.generate(schedule::next).limit(kinds.size() + 3).toList();

      assertThat(round).extracting(Plan::kind).containsAll(kinds);
      assertThat(
              round.stream()
                  .flatMap(plan -> Stream.of(plan.sizes().before(), plan.sizes().after())))
          .contains(1, 6)
          .isSubsetOf(1, 2, 3, 4, 5, 6);
      assertThat(round).allMatch(plan -> plan.owner() < plan.sizes().before());
    }
  }

  private static List<Plan> plans(long seed, Set<FaultKind> kinds, int count) {
    return Stream.generate(new Schedule(seed, kinds, Registers.CONSENSUS, 3)::next)
        .limit(count)
        .toList();
  }
}
