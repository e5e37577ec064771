package dev.etx.appserver.internal.protocol;

import static java.util.Objects.requireNonNull;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.FailureCause;
import dev.etx.appserver.internal.model.FailureKind;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Stops the attempts that must not commit any more, so that they hold neither a key nor rows.
 *
 * <p>A receipt keeps other attempts of its request from committing only until it expires. So an
 * attempt has a deadline, well inside the retention, by which it has committed or has prepared
 * every branch. One whose request has been answered or cancelled meanwhile is stopped before that.
 * Any server may have stored that answer, so the owner looks for it in the home.
 */
final class AttemptDeadlines {
  private static final long SLOW_MILLIS = 60_000;
  private static final FailureCause TOO_LATE = FailureCause.of(FailureKind.ATTEMPT_TIMEOUT);

  private final NodeContext context;
  private final OwnedAttempts attempts;
  private final Map<Attempt, WatchedAttempt> runs = new LinkedHashMap<>();
  private final Set<String> homesBeingRead = new HashSet<>();

  AttemptDeadlines(NodeContext context, OwnedAttempts attempts) {
    this.context = context;
    this.attempts = attempts;
  }

  /** Watches an attempt whose handler has just started, until {@link #end}. */
  void begin(Attempt attempt, String home, String handler, Runnable endSessions) {
    runs.put(attempt, new WatchedAttempt(attempt, home, handler, endSessions));
  }

  /** Notes that the handler has returned, and says why its work must not commit, if so. */
  Optional<FailureCause> handlerReturned(Attempt attempt) {
    WatchedAttempt run = requireNonNull(runs.get(attempt));
    run.inHandler = false;
    return run.objection();
  }

  /** Stops watching, and says why the attempt must not commit, if so. */
  Optional<FailureCause> end(Attempt attempt) {
    return Optional.ofNullable(runs.remove(attempt)).flatMap(WatchedAttempt::objection);
  }

  /** Stops the handlers of requests that have their answer. */
  void answered(Set<UUID> requests) {
    running().stream()
        .filter(run -> run.inHandler && requests.contains(run.attempt.request()))
        .forEach(run -> run.stop(FailureCause.of(FailureKind.ANSWERED)));
  }

  long oldestAgeMillis() {
    return running().stream().mapToLong(WatchedAttempt::ageMillis).max().orElse(0);
  }

  /** One timer serves all attempts, and one that ends within a period costs no query. */
  void tick() {
    Map<String, List<UUID>> lasting = new TreeMap<>();
    for (WatchedAttempt run : running()) {
      if (!run.reported && run.ageMillis() >= SLOW_MILLIS) {
        run.reported = true;
        context.observer().slow(run.attempt, run.ageMillis());
      }
      if (run.objection().isPresent()) {
        run.stop(TOO_LATE);
      } else if (run.inHandler && run.ageMillis() >= context.settings().sweepMillis()) {
        lasting.computeIfAbsent(run.home, home -> new ArrayList<>()).add(run.attempt.request());
      }
    }
    lasting.forEach(this::lookForAnswers);
  }

  private void lookForAnswers(String home, List<UUID> requests) {
    if (homesBeingRead.add(home)) {
      context
          .databases()
          .get(home)
          .answered(
              requests,
              reply -> {
                homesBeingRead.remove(home);
                reply.match(this::answered, fault -> {});
              });
    }
  }

  private List<WatchedAttempt> running() {
    return runs.values().stream().filter(run -> run.stoppedBy == null).toList();
  }

  private final class WatchedAttempt {
    final Attempt attempt;
    final String home;
    boolean inHandler = true;
    boolean reported;
    @Nullable FailureCause stoppedBy;
    private final String handler;
    private final Runnable endSessions;
    private final long beganMillis = context.nowMillis();

    WatchedAttempt(Attempt attempt, String home, String handler, Runnable endSessions) {
      this.attempt = attempt;
      this.home = home;
      this.handler = handler;
      this.endSessions = endSessions;
    }

    long ageMillis() {
      return context.nowMillis() - beganMillis;
    }

    /** It reads the clock, since after a pause any input may come before the next tick. */
    Optional<FailureCause> objection() {
      return ageMillis() >= context.settings().attemptMillis()
          ? Optional.of(TOO_LATE)
          : Optional.ofNullable(stoppedBy);
    }

    void stop(FailureCause cause) {
      stoppedBy = cause;
      endSessions.run();
      if (inHandler) {
        // The handler may never return, and retries wait for as long as the attempt is open.
        context.observer().aborted(attempt, handler, cause);
        attempts.close(attempt);
      }
    }
  }
}
