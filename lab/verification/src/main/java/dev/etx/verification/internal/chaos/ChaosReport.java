package dev.etx.verification.internal.chaos;

import dev.etx.verification.internal.chaos.audit.AuditResult;
import dev.etx.verification.internal.chaos.audit.AuditViolation;
import dev.etx.verification.internal.chaos.audit.EtcdKeys;
import dev.etx.verification.internal.chaos.fault.FaultKind;
import dev.etx.verification.internal.chaos.fault.FaultOutcome;
import dev.etx.verification.internal.chaos.fault.FleetSizes;
import dev.etx.verification.internal.chaos.fault.RegisterSetup;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

/**
 * What a run of chaos found.
 *
 * @param answers delivered to clients, replays included
 * @param witnessed committed answers that were looked up in their databases on delivery
 */
record ChaosReport(
    ChaosSettings experiment,
    Duration took,
    List<FaultOutcome> incidents,
    List<Integer> fleetSizes,
    AuditResult audit,
    Optional<EtcdKeys> etcd,
    long answers,
    long witnessed,
    Optional<Path> logs) {
  private static final int MAX_SHOWN_VIOLATIONS = 20;

  static List<AuditViolation> violations(List<FaultOutcome> incidents, AuditResult audit) {
    return Stream.concat(
            incidents.stream().flatMap(incident -> incident.violations().stream()),
            audit.violations().stream())
        .toList();
  }

  List<AuditViolation> violations() {
    return violations(incidents, audit);
  }

  /** The faults that really happened. */
  List<FaultOutcome> faults() {
    return incidents.stream().filter(FaultOutcome::struck).toList();
  }

  static String describe(FaultOutcome incident, RegisterSetup registers) {
    String step = lowerCase(incident.plan().step()).replace('_', ' ');
    String what = "%s, owner %s, step %s".formatted(incident.plan().kind(), incident.owner(), step);
    if (registers != RegisterSetup.CONSENSUS) {
      FleetSizes sizes = incident.plan().sizes();
      what +=
          ", fleet of "
              + sizes.before()
              + (sizes.after() == sizes.before() ? "" : " to " + sizes.after());
    }
    if (!incident.struck()) {
      return what + ": skipped, the transfer never came to that step";
    }
    return what
        + (incident.inDoubt() ? ", a branch in doubt" : "")
        + incident.locksFreeAfter().map(t -> ": locks free in " + t.toMillis() + " ms").orElse("");
  }

  void print(PrintWriter out) {
    String row = "%-26s %6s %9s  %s";
    out.println();
    out.println(row.formatted("Fault", "Count", "In doubt", "Locks free after"));
    for (FaultKind kind : kinds()) {
      String locks =
          LockTimes.of(incidents, kind)
              .map(
                  times ->
                      "median %d ms, worst %d ms, of %d"
                          .formatted(times.medianMillis(), times.worstMillis(), times.samples()))
              .orElse("");
      List<FaultOutcome> faults = faults(kind);
      out.println(row.formatted(kind, faults.size(), inDoubt(faults), locks).stripTrailing());
    }
    out.printf(
        "%n%d requests: %d applied once, %d refused or cancelled, %d lost, %d duplicated, %d half"
            + " applied%n",
        audit.requests(),
        audit.applied(),
        audit.declined(),
        audit.lost(),
        audit.duplicated(),
        audit.partial());
    out.printf(
        "%d answers with replays, %d of them looked up in the databases on delivery%n",
        answers, witnessed);
    etcd.ifPresent(
        keys ->
            out.printf(
                "Fleet sizes reached: %s. etcd is at revision %d, with %d keys left over%n",
                fleetSizes.stream().map(String::valueOf).collect(Collectors.joining(", ")),
                keys.revision(),
                keys.leftOver().size()));
    List<AuditViolation> violations = violations();
    violations.stream().limit(MAX_SHOWN_VIOLATIONS).forEach(v -> out.println("VIOLATION " + v));
    logs.ifPresent(directory -> out.println("The logs are in " + directory));
    out.printf(
        "Seed %d, %d s: %d faults, %d with a branch in doubt, %d violations%n",
        experiment.seed(), took.toSeconds(), faults().size(), inDoubt(faults()), violations.size());
  }

  String toJson() {
    ObjectNode json = JsonMapper.shared().createObjectNode();
    json.put("requests", audit.requests())
        .put("faults", faults().size())
        .put("violations", violations().size())
        .put("faults_in_doubt", inDoubt(faults()))
        .put("faults_skipped", incidents.size() - faults().size())
        .put("applied", audit.applied())
        .put("declined", audit.declined())
        .put("lost", audit.lost())
        .put("duplicated", audit.duplicated())
        .put("partial", audit.partial())
        .put("branches_left", audit.inDoubt())
        .put("answers", answers)
        .put("answers_witnessed", witnessed)
        .put("east", experiment.east().toString())
        .put("west", experiment.west().toString())
        .put("registers", experiment.registers().toString())
        .put("servers", experiment.servers())
        .put("seed", experiment.seed())
        .put("seconds", took.toSeconds());
    fleetSizes.forEach(json.putArray("fleet_sizes")::add);
    etcd.ifPresent(
        keys ->
            json.put("etcd_revision", keys.revision())
                .put("etcd_keys_left", keys.leftOver().size()));
    ObjectNode byKind = json.putObject("by_fault");
    for (FaultKind kind : kinds()) {
      ObjectNode figures = byKind.putObject(kind.toString());
      figures.put("count", faults(kind).size()).put("in_doubt", inDoubt(faults(kind)));
      LockTimes.of(incidents, kind)
          .ifPresent(
              times ->
                  figures
                      .putObject("locks_free_ms")
                      .put("samples", times.samples())
                      .put("median", times.medianMillis())
                      .put("worst", times.worstMillis()));
    }
    var shown = json.putArray("first_violations");
    violations().stream().limit(MAX_SHOWN_VIOLATIONS).forEach(v -> shown.add(v.toString()));
    logs.ifPresent(directory -> json.put("logs", directory.toString()));
    return json.toString();
  }

  private List<FaultKind> kinds() {
    return faults().stream().map(fault -> fault.plan().kind()).distinct().sorted().toList();
  }

  private List<FaultOutcome> faults(FaultKind kind) {
    return faults().stream().filter(fault -> fault.plan().kind() == kind).toList();
  }

  private static long inDoubt(List<FaultOutcome> faults) {
    return faults.stream().filter(FaultOutcome::inDoubt).count();
  }

  private static String lowerCase(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }
}
