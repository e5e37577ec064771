package dev.etx.examples.bank;

import jakarta.annotation.PostConstruct;
import jakarta.annotation.PreDestroy;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Component;

/** Creates the bank's tables, and keeps the server unready until both databases have them. */
@Component
class Tables implements HealthIndicator {
  private static final Logger LOG = LoggerFactory.getLogger(Tables.class);
  private static final long RETRY_MILLIS = 250;
  private static final long START_UP_WAIT_SECONDS = 2;

  /** Only MariaDB reads this comment. By default it would take east-a and east-A for one id. */
  private static final String EXACT_TEXT = " /*M! CHARACTER SET utf8mb4 COLLATE utf8mb4_bin */";

  private static final List<String> STATEMENTS =
      List.of(
          """
          CREATE TABLE IF NOT EXISTS account (
            id VARCHAR(64) PRIMARY KEY,
            balance BIGINT NOT NULL)""",
          """
          CREATE TABLE IF NOT EXISTS entry (
            transfer_id VARCHAR(36) NOT NULL,
            reference VARCHAR(255) NOT NULL,
            account_id VARCHAR(64) NOT NULL,
            amount BIGINT NOT NULL)""");

  private final Map<String, JdbcClient> databases;
  private final Set<JdbcClient> created = ConcurrentHashMap.newKeySet();
  private final ExecutorService threads = Executors.newCachedThreadPool();

  Tables(@Qualifier("east") JdbcClient east, @Qualifier("west") JdbcClient west) {
    this.databases = Map.of("east", east, "west", west);
  }

  /** Waits a little, so that with both databases up the very first request finds its tables. */
  @PostConstruct
  void start() throws InterruptedException {
    databases.forEach((name, database) -> threads.execute(() -> create(name, database)));
    threads.shutdown();
    threads.awaitTermination(START_UP_WAIT_SECONDS, TimeUnit.SECONDS);
  }

  @PreDestroy
  void stop() {
    threads.shutdownNow();
  }

  boolean existIn(JdbcClient database) {
    return created.contains(database);
  }

  @Override
  public Health health() {
    return (created.size() == databases.size() ? Health.up() : Health.outOfService()).build();
  }

  /** A try fails while the database is down, and may when another server creates the same table. */
  private void create(String name, JdbcClient database) {
    for (boolean first = true; !existIn(database); first = false) {
      try {
        STATEMENTS.forEach(statement -> database.sql(statement + EXACT_TEXT).update());
        created.add(database);
      } catch (RuntimeException e) {
        if (first) {
          String cause = NestedExceptionUtils.getMostSpecificCause(e).getMessage();
          LOG.warn("Cannot create the tables in {} yet, and will keep trying: {}", name, cause);
        }
        if (!pause()) {
          return;
        }
      }
    }
  }

  private static boolean pause() {
    try {
      Thread.sleep(RETRY_MILLIS);
      return true;
    } catch (InterruptedException stopping) {
      Thread.currentThread().interrupt();
      return false;
    }
  }
}
