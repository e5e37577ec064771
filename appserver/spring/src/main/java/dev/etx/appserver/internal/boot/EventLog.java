package dev.etx.appserver.internal.boot;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.Verdict;
import dev.etx.appserver.internal.port.ProtocolObserver;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.register.RegisterObserver;
import java.util.Locale;
import java.util.UUID;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One plain line for each thing that an operator would want to know has happened. */
final class EventLog implements ProtocolObserver, RegisterObserver {
  private static final Logger LOG = LoggerFactory.getLogger("dev.etx.events");

  @Override
  public void suspected(String member, Incarnation incarnation) {
    LOG.warn("suspects member {} (incarnation {})", member, incarnation);
  }

  @Override
  public void left(String member, Incarnation incarnation) {
    LOG.info("member {} (incarnation {}) has left", member, incarnation);
  }

  @Override
  public void trusted(String member, Incarnation incarnation) {
    LOG.info("trusts member {} (incarnation {})", member, incarnation);
  }

  @Override
  public void slow(Attempt attempt, long ageMillis) {
    LOG.warn(
        "attempt {} of request {} has been open for {} s, and holds its key and its rows; take a thread dump to see why, and cancel the key or lower etx.attempt-timeout",
        attempt,
        attempt.request(),
        ageMillis / 1000);
  }

  @Override
  public void cleaned(Attempt attempt, String database, Verdict verdict) {
    LOG.info("cleaned attempt {} in database {}: {}", attempt, database, word(verdict));
  }

  @Override
  public void settled(Attempt attempt, Verdict verdict) {
    LOG.info("settled attempt {} from its receipts: {}", attempt, word(verdict));
  }

  @Override
  public void fenced(Incarnation incarnation, String database) {
    LOG.info("fenced incarnation {} in database {}", incarnation, database);
  }

  @Override
  public void retired(Incarnation incarnation) {
    LOG.info("retired incarnation {}", incarnation);
  }

  @Override
  public void finishedByHand(UUID request, Attempt attempt, String database) {
    LOG.error(
        "the branch of attempt {} in database {} was finished by hand against the decision;"
            + " request {} may have taken effect in part, and needs repair",
        attempt,
        database,
        request);
  }

  static String word(Enum<?> value) {
    return value.name().toLowerCase(Locale.ROOT);
  }
}
