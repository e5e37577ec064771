package dev.etx.consensus.internal.transport;

import static java.util.concurrent.TimeUnit.SECONDS;

import java.util.HashMap;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Logs each kind of trouble once in a while, however often a peer or a stranger causes it. */
final class RateLimitedWarnings {
  private static final Logger LOG = LoggerFactory.getLogger(PeerTransport.class);
  private static final long QUIET_NANOS = SECONDS.toNanos(30);

  private final Map<String, Long> loggedAtNanos = new HashMap<>();

  /** Logs unless the topic was logged lately. Topics are kept, so no peer may choose one. */
  synchronized void warn(String topic, String line) {
    long now = System.nanoTime();
    Long last = loggedAtNanos.get(topic);
    if (last == null || now - last >= QUIET_NANOS) {
      loggedAtNanos.put(topic, now);
      LOG.warn("{}", line);
    }
  }
}
