package dev.etx.appserver.internal.timing;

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
public final class PhaseObservations {
  private static final Logger LOG = LoggerFactory.getLogger(PhaseObservations.class);

  private final ObservationRegistry registry;
  private final Observation request;
  private final ReentrantLock lock = new ReentrantLock();
  private volatile @Nullable RequestPhase wanted;
  private volatile boolean over;
  private @Nullable RequestPhase reported;
  private Observation current = Observation.NOOP;

  public PhaseObservations(ObservationRegistry registry, Observation request) {
    this.registry = registry;
    this.request = request;
    this.over = request.isNoop();
  }

  public static PhaseObservations none() {
    return new PhaseObservations(ObservationRegistry.NOOP, Observation.NOOP);
  }

  public void next(RequestPhase phase) {
    wanted = phase;
  }

  public void end() {
    over = true;
  }

  /** Catches up with what has been noted, and returns the observation of the present phase. */
  public Observation report() {
    lock.lock();
    try {
      RequestPhase phase = over ? null : wanted;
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

  private Observation start(RequestPhase phase) {
    return Observation.createNotStarted("etx.phase", registry)
        .contextualName(phase.label())
        .lowCardinalityKeyValue("phase", phase.label())
        .parentObservation(request)
        .start();
  }
}
