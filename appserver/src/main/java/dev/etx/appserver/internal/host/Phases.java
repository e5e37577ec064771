package dev.etx.appserver.internal.host;

import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reports a request's phases as one observation after another. The state machine only notes the
 * next phase: observation handlers are the application's code, and run outside its lock.
 */
final class Phases {
  private static final Logger LOG = LoggerFactory.getLogger(Phases.class);

  private final ObservationRegistry registry;
  private final Observation request;
  private final ReentrantLock lock = new ReentrantLock();
  private volatile @Nullable Phase wanted;
  private volatile boolean over;
  private @Nullable Phase reported;
  private Observation current = Observation.NOOP;

  Phases(ObservationRegistry registry, Observation request) {
    this.registry = registry;
    this.request = request;
    this.over = request.isNoop();
  }

  static Phases none() {
    return new Phases(ObservationRegistry.NOOP, Observation.NOOP);
  }

  void next(Phase phase) {
    wanted = phase;
  }

  void end() {
    over = true;
  }

  /** Catches up with what has been noted, and returns the observation of the present phase. */
  Observation report() {
    lock.lock();
    try {
      Phase phase = over ? null : wanted;
      if (phase != reported) {
        current.stop();
        reported = phase;
        current = phase == null ? Observation.NOOP : start(phase);
      }
      return current;
    } catch (RuntimeException e) {
      // The caller is about to run a step that the protocol waits for, and must not lose it.
      LOG.warn("An observation handler failed, so this request reports no more phases", e);
      over = true;
      reported = null;
      current = Observation.NOOP;
      return current;
    } finally {
      lock.unlock();
    }
  }

  private Observation start(Phase phase) {
    return Observation.createNotStarted("etx.phase", registry)
        .contextualName(phase.label())
        .lowCardinalityKeyValue("phase", phase.label())
        .parentObservation(request)
        .start();
  }
}
