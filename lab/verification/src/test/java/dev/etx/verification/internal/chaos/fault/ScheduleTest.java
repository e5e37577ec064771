package dev.etx.verification.internal.chaos.fault;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.testbed.internal.cluster.TransferStep;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ScheduleTest {
  private static final Set<FaultKind> ALL = RegisterSetup.CONSENSUS.faults();

  @Test
  void seedAloneFixesTheFaults() {
    assertThat(plans(7, ALL, 100)).isEqualTo(plans(7, ALL, 100)).isNotEqualTo(plans(8, ALL, 100));
  }

  @Test
  void firstRoundHasEveryKind() {
    assertThat(plans(7, ALL, ALL.size() + 2)).extracting(FaultPlan::kind).containsAll(ALL);
  }

  @Test
  void kindMeetsEveryStepBeforeAnyTwice() {
    List<FaultPlan> kills = plans(7, Set.of(FaultKind.KILL), TransferStep.values().length);

    assertThat(kills).extracting(FaultPlan::kind).containsOnly(FaultKind.KILL);
    assertThat(kills).extracting(FaultPlan::step).containsExactlyInAnyOrder(TransferStep.values());
  }

  @Test
  void everyKindBelongsToAModeOrASetup() {
    var kinds = EnumSet.copyOf(ALL);
    kinds.addAll(RegisterSetup.ETCD.faults());

    assertThat(FaultKind.values()).allMatch(kind -> kinds.contains(kind) != kind.needsSetup());
  }

  @Test
  void faultOfASetupComesEarlyAndTwiceInARound() {
    var kinds = EnumSet.copyOf(ALL);
    kinds.add(FaultKind.DEMOTE_PRIMARY);

    assertThat(plans(7, kinds, kinds.size() + 3))
        .extracting(FaultPlan::kind)
        .startsWith(FaultKind.KILL, FaultKind.FREEZE, FaultKind.DEMOTE_PRIMARY)
        .filteredOn(FaultKind::needsSetup)
        .hasSize(2);
  }

  @Test
  void firstRoundOnEtcdTakesTheFleetToOneServerAndToSix() {
    Set<FaultKind> kinds = RegisterSetup.ETCD.faults();
    for (int seed = 0; seed < 200; seed++) {
      var schedule =
          new FaultSchedule(seed, kinds, RegisterSetup.ETCD, seed % ServersInService.MOST + 1);
      List<FaultPlan> round = Stream.generate(schedule::next).limit(kinds.size() + 3).toList();

      assertThat(round).extracting(FaultPlan::kind).containsAll(kinds);
      assertThat(
              round.stream()
                  .flatMap(plan -> Stream.of(plan.sizes().before(), plan.sizes().after())))
          .contains(1, 6)
          .isSubsetOf(1, 2, 3, 4, 5, 6);
      assertThat(round).allMatch(plan -> plan.owner() < plan.sizes().before());
    }
  }

  private static List<FaultPlan> plans(long seed, Set<FaultKind> kinds, int count) {
    return Stream.generate(new FaultSchedule(seed, kinds, RegisterSetup.CONSENSUS, 3)::next)
        .limit(count)
        .toList();
  }
}
