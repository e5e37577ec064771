package dev.etx.verification.internal.chaos.fault;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.testbed.internal.cluster.Step;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ScheduleTest {
  private static final Set<FaultKind> ALL = EnumSet.allOf(FaultKind.class);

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

  private static List<Plan> plans(long seed, Set<FaultKind> kinds, int count) {
    return Stream.generate(new Schedule(seed, kinds, 3)::next).limit(count).toList();
  }
}
