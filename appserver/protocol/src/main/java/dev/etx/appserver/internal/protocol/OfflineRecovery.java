package dev.etx.appserver.internal.protocol;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.Verdict;
import dev.etx.appserver.internal.port.DatabasePort;
import dev.etx.appserver.internal.port.ProtocolObserver;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.register.Scheduler;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * Settles every branch in doubt straight in the databases, with no server running. It is safe
 * beside running servers too, but fences them, and each then starts a new incarnation.
 */
public final class OfflineRecovery {
  private static final int MAX_PASSES = 3;
  private static final long BETWEEN_PASSES_MILLIS = 200;

  private final ClusterDatabases databases;
  private final Scheduler scheduler;
  private final ProtocolObserver observer;
  private final Map<Attempt, InDoubtAttempt> findings = new LinkedHashMap<>();

  public OfflineRecovery(
      List<DatabasePort> databases, Scheduler scheduler, ProtocolObserver observer) {
    this.databases = new ClusterDatabases(databases, observer);
    this.scheduler = scheduler;
    this.observer = observer;
  }

  /**
   * Runs once.
   *
   * @param dryRun change nothing. An abort is then only what the receipts say so far: a voter that
   *     is still alive may yet commit.
   */
  public void run(boolean dryRun, Consumer<Report> done) {
    pass(1, dryRun, done);
  }

  private void pass(int number, boolean dryRun, Consumer<Report> done) {
    databases.inDoubt(
        inDoubt -> {
          Runnable report = () -> done.accept(report(inDoubt));
          if (inDoubt.attempts().isEmpty() || number > MAX_PASSES) {
            report.run();
            return;
          }
          Runnable next =
              () -> scheduler.after(BETWEEN_PASSES_MILLIS, () -> pass(number + 1, false, done));
          settleInTurn(
              new ArrayDeque<>(inDoubt.attempts()), inDoubt, dryRun, dryRun ? report : next);
        });
  }

  private void settleInTurn(
      Deque<Attempt> left, ClusterDatabases.InDoubt inDoubt, boolean dryRun, Runnable done) {
    Attempt attempt = left.poll();
    if (attempt == null) {
      done.run();
      return;
    }
    List<String> holders =
        inDoubt.byDatabase().entrySet().stream()
            .filter(listed -> listed.getValue().contains(attempt))
            .map(Map.Entry::getKey)
            .toList();
    List<Incarnation> toFence = dryRun ? List.of() : attempt.voters().list();
    Runnable next = () -> settleInTurn(left, inDoubt, dryRun, done);
    SettlementVerdict.verdict(
        databases,
        attempt,
        stopped -> ParallelSteps.all(toFence, databases::fenceEverywhere, stopped),
        verdict -> {
          findings.merge(
              attempt,
              new InDoubtAttempt(attempt, holders, verdict),
              (first, later) -> first.verdict().isPresent() ? first : later);
          if (verdict.isPresent() && !dryRun) {
            apply(attempt, verdict.get(), holders, next);
          } else {
            next.run();
          }
        });
  }

  private void apply(Attempt attempt, Verdict verdict, List<String> holders, Runnable done) {
    observer.settled(attempt, verdict);
    ParallelSteps.all(
        holders.stream().map(databases::get).toList(),
        (database, ended) ->
            databases.evict(
                attempt.owner(),
                database,
                evicted -> database.finish(attempt, verdict, reply -> ended.accept(reply.isOk()))),
        all -> done.run());
  }

  private Report report(ClusterDatabases.InDoubt last) {
    List<String> unreachable =
        databases.all().stream()
            .map(DatabasePort::name)
            .filter(name -> !last.byDatabase().containsKey(name))
            .toList();
    return new Report(List.copyOf(findings.values()), last.attempts(), unreachable);
  }

  /**
   * An attempt that was found in doubt.
   *
   * @param databases those in which it had a prepared branch
   * @param verdict empty if a database that is down, or a fence that failed, kept it unknown
   */
  public record InDoubtAttempt(
      Attempt attempt, List<String> databases, Optional<Verdict> verdict) {}

  /**
   * What a recovery found and left.
   *
   * @param remaining the attempts that had a prepared branch at the end
   * @param unreachable the databases that did not answer at the end, and may hold more
   */
  public record Report(
      List<InDoubtAttempt> findings, List<Attempt> remaining, List<String> unreachable) {}
}
