package dev.etx.appserver.internal.attempt;

import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Warns of what a handler does differently with etx.single-transaction, once for each handler. */
public final class HandlerWarnings {
  private static final Logger LOG = LoggerFactory.getLogger(HandlerWarnings.class);
  private static final int MAX_WARNINGS = 10_000;

  private final Set<List<String>> given = ConcurrentHashMap.newKeySet();

  /** The deed completes a sentence that begins with the handler. */
  public void warn(String handler, String deed) {
    if (given.size() < MAX_WARNINGS && given.add(List.of(handler, deed))) {
      LOG.warn(
          "{} {} If that is not meant, put @Transactional on it, or set etx.single-transaction=true to run every handler in one transaction.",
          handler.replaceFirst("\\$\\$Lambda.*", " (a lambda)"),
          deed);
    }
  }
}
