package dev.etx.verification.internal.chaos;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.testbed.internal.cluster.Step;
import dev.etx.verification.internal.chaos.audit.Audit;
import dev.etx.verification.internal.chaos.audit.EtcdKeys;
import dev.etx.verification.internal.chaos.audit.Violation;
import dev.etx.verification.internal.chaos.audit.Violation.Property;
import dev.etx.verification.internal.chaos.fault.FaultKind;
import dev.etx.verification.internal.chaos.fault.Incident;
import dev.etx.verification.internal.chaos.fault.Plan;
import dev.etx.verification.internal.chaos.fault.Registers;
import dev.etx.verification.internal.chaos.fault.Sizes;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

class ReportTest {
  @Test
  void countsOnlyFaultsThatHappenedAndViolationsFromBothSources() {
    var stuck = List.of(new Violation(Property.T2, "stuck"));
    var twice = List.of(new Violation(Property.A2, "twice"));
    List<Incident> incidents =
        List.of(
            timed(FaultKind.KILL, 300),
            timed(FaultKind.KILL, 10),
            timed(FaultKind.KILL, 20),
            timed(FaultKind.FREEZE, 900),
            new Incident(plan(FaultKind.KILL), "a", true, false, Optional.empty(), stuck),
            new Incident(plan(FaultKind.KILL), "a", false, false, Optional.empty(), List.of()));

    JsonNode json = json(incidents, new Audit(9, 8, 0, 0, 1, 0, 0, twice));

    assertThat(json.get("requests").asInt()).isEqualTo(9);
    assertThat(json.get("faults").asInt()).isEqualTo(5);
    assertThat(json.get("faults_in_doubt").asInt()).isEqualTo(4);
    assertThat(json.get("faults_skipped").asInt()).isEqualTo(1);
    assertThat(json.get("violations").asInt()).isEqualTo(2);
    assertThat(json.get("fleet_sizes").toString()).isEqualTo("[1,6]");
    assertThat(json.get("etcd_keys_left").asInt()).isEqualTo(1);
    assertThat(json.at("/by_fault/kill/locks_free_ms").toString())
        .isEqualTo("{\"samples\":3,\"median\":20,\"worst\":300}");
  }

  private static JsonNode json(List<Incident> incidents, Audit audit) {
    ChaosDatabase h2 = ChaosDatabase.H2;
    var experiment =
        new Experiment(
            h2,
            h2,
            Registers.ETCD,
            3,
            Duration.ZERO,
            1,
            Set.of(),
            1,
            1,
            Map.of(),
            false,
            List.of());
    var report =
        new Report(
            experiment,
            Duration.ZERO,
            incidents,
            List.of(1, 6),
            audit,
            Optional.of(new EtcdKeys(List.of("/etx/bank/v1/owner/1"), 40)),
            0,
            0,
            Optional.empty());
    return JsonMapper.shared().readTree(report.toJson());
  }

  private static Incident timed(FaultKind kind, long millis) {
    return new Incident(
        plan(kind), "a", true, true, Optional.of(Duration.ofMillis(millis)), List.of());
  }

  private static Plan plan(FaultKind kind) {
    return new Plan(kind, new Sizes(3, 3), 0, Step.DECIDED, 0, false, Duration.ZERO, Duration.ZERO);
  }
}
