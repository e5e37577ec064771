package dev.etx.appserver.internal.boot;

import dev.etx.appserver.internal.host.Host;
import java.io.IOException;
import org.springframework.context.SmartLifecycle;

/**
 * Starts the host after migrations and all singletons, and before the web server and message
 * listeners. So it also stops after them, when their requests have finished.
 */
final class HostLifecycle implements SmartLifecycle {
  private static final int PHASE = Integer.MIN_VALUE / 2;

  private final Host host;

  HostLifecycle(Host host) {
    this.host = host;
  }

  @Override
  public void start() {
    try {
      host.start();
    } catch (IOException e) {
      throw ConfigurationException.of(e);
    }
  }

  @Override
  public void stop() {
    host.stop();
  }

  @Override
  public boolean isRunning() {
    return host.isRunning();
  }

  @Override
  public boolean isPauseable() {
    return false;
  }

  @Override
  public int getPhase() {
    return PHASE;
  }
}
