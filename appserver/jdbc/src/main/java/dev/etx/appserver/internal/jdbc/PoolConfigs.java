package dev.etx.appserver.internal.jdbc;

import com.zaxxer.hikari.HikariConfig;
import java.time.Duration;

/** The settings of an incarnation's two pools. */
final class PoolConfigs {
  static final int CONTROL_SIZE = 4;

  /** Attempts that each hold one database's connection and want another's wait this out. */
  static final Duration WAIT = Duration.ofSeconds(5);

  private static final long HIKARI_DEFAULT_WAIT_MILLIS = new HikariConfig().getConnectionTimeout();

  private PoolConfigs() {}

  /**
   * The user's settings for size, lifetime and metrics. {@link DatabaseConnector} applies the
   * others.
   */
  static HikariConfig requests(DatabaseSettings settings) {
    HikariConfig user = settings.pool();
    HikariConfig config = shared(settings, "");
    if (user.getMaximumPoolSize() > 0) {
      config.setMaximumPoolSize(user.getMaximumPoolSize());
    }
    if (user.getMinimumIdle() >= 0) {
      config.setMinimumIdle(user.getMinimumIdle());
    }
    if (user.getConnectionTimeout() != HIKARI_DEFAULT_WAIT_MILLIS) {
      config.setConnectionTimeout(user.getConnectionTimeout());
    }
    config.setLeakDetectionThreshold(user.getLeakDetectionThreshold());
    config.setRegisterMbeans(user.isRegisterMbeans());
    if (user.getMetricRegistry() != null) {
      config.setMetricRegistry(user.getMetricRegistry());
    } else {
      config.setMetricsTrackerFactory(user.getMetricsTrackerFactory());
    }
    return config;
  }

  static HikariConfig control(DatabaseSettings settings) {
    HikariConfig config = shared(settings, "-control");
    config.setMaximumPoolSize(CONTROL_SIZE);
    config.setMinimumIdle(2);
    return config;
  }

  static HikariConfig heartbeat(DatabaseSettings settings) {
    HikariConfig config = shared(settings, "-heartbeat");
    config.setMaximumPoolSize(1);
    return config;
  }

  private static HikariConfig shared(DatabaseSettings settings, String suffix) {
    HikariConfig user = settings.pool();
    HikariConfig config = new HikariConfig();
    config.setPoolName(settings.poolName() + suffix);
    config.setInitializationFailTimeout(-1);
    config.setConnectionTimeout(WAIT.toMillis());
    config.setValidationTimeout(user.getValidationTimeout());
    config.setConnectionTestQuery(user.getConnectionTestQuery());
    config.setIdleTimeout(user.getIdleTimeout());
    config.setMaxLifetime(user.getMaxLifetime());
    config.setKeepaliveTime(user.getKeepaliveTime());
    config.setThreadFactory(user.getThreadFactory());
    return config;
  }
}
