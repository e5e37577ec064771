package dev.etx.appserver.internal.admin.json;

import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * What the feed still holds of one request.
 *
 * @param outcome its final answer, or else its last, unless it has had none
 * @param beganMs since 1970, by the clock of the server of its first step
 * @param tookMicros from a call to its answer, by one server's clock
 * @param takenOver someone other than an attempt's owner acted on it
 * @param eventful it was taken over, aborted or left without an outcome
 * @param beginningLost its first steps are older than the feed, or died with their server
 * @param omitted how many steps were left out of the middle
 * @param steps in causal order, with the suspicions, fences and gaps that bear on them
 */
record RequestHistory(
    UUID request,
    @Nullable String key,
    @Nullable String outcome,
    long beganMs,
    @Nullable Long tookMicros,
    int attempts,
    boolean takenOver,
    boolean eventful,
    boolean beginningLost,
    int omitted,
    List<EventJson> steps) {

  /** Never shows the key. */
  @Override
  public String toString() {
    return request + " " + steps;
  }
}
