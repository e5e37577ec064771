package dev.etx.appserver.internal.boot;

import dev.etx.appserver.internal.server.EtxServer;
import dev.etx.appserver.internal.spi.ConfigurationException;
import java.io.IOException;
import org.springframework.context.SmartLifecycle;

/**
 * Starts the server after migrations and all singletons, and before the web server and message
 * listeners. So it also stops after them, when their requests have finished.
 */
final class ServerLifecycle implements SmartLifecycle {
  private static final int PHASE = Integer.MIN_VALUE / 2;

  private final EtxServer server;

  ServerLifecycle(EtxServer server) {
    this.server = server;
  }

  @Override
  public void start() {
    try {
      server.start();
    } catch (IOException e) {
      throw ConfigurationException.of(e);
    }
  }

  @Override
  public void stop() {
    server.stop();
  }

  @Override
  public boolean isRunning() {
    return server.isRunning();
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
