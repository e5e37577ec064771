package dev.etx.appserver.internal.jdbc;

import com.zaxxer.hikari.HikariConfig;
import dev.etx.appserver.internal.jdbc.dialect.DurabilityMode;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.testbed.internal.database.DatabaseServer;
import dev.etx.testbed.internal.database.TestDatabase;
import dev.etx.testbed.internal.process.Await;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;

/** One test's cluster, on a server that tests share. It has the databases east and west. */
final class Scene implements AutoCloseable {
  private static final AtomicInteger IDS = new AtomicInteger();

  final DatabaseServer server;
  final TestDatabase east;
  final TestDatabase west;
  final String cluster = "cluster " + IDS.incrementAndGet();
  private final List<Life> lives = Collections.synchronizedList(new ArrayList<>());

  Scene(DatabaseServer server) {
    this.server = server;
    this.east = server.database("east");
    this.west = server.database("west");
  }

  ClusterLayout layout() {
    return layoutOf(cluster);
  }

  static ClusterLayout layoutOf(String cluster) {
    return new ClusterLayout(cluster, List.of("east", "west"), "east", 3, true);
  }

  static HikariConfig pool(TestDatabase database) {
    HikariConfig pool = new HikariConfig();
    pool.setJdbcUrl(database.url());
    pool.setUsername(database.user());
    pool.setPassword(database.password());
    pool.setMinimumIdle(0);
    pool.setConnectionTimeout(Await.PATIENCE.toMillis());
    return pool;
  }

  static DatabaseSettings settings(String name, HikariConfig pool) {
    return settings(name, pool, Duration.ofSeconds(20));
  }

  static DatabaseSettings settings(String name, HikariConfig pool, Duration lockTimeout) {
    String prefix = "etx.databases." + name;
    return new DatabaseSettings(
        name, prefix, pool, lockTimeout, Duration.ofMinutes(1), true, DurabilityMode.CHECKED, 0);
  }

  /** A new incarnation in east. */
  Life life() {
    return life(pool -> {});
  }

  Life life(Consumer<HikariConfig> change) {
    HikariConfig pool = pool(east);
    change.accept(pool);
    return life(layout(), settings("east", pool));
  }

  /** One that waits only briefly for locks. */
  Life impatientLife() {
    return life(layout(), settings("east", pool(east), Duration.ofMillis(100)));
  }

  Life life(ClusterLayout layout, DatabaseSettings settings) {
    return life(layout, settings, new Incarnation(ThreadLocalRandom.current().nextLong()));
  }

  Life life(ClusterLayout layout, DatabaseSettings settings, Incarnation incarnation) {
    Life life = new Life(layout, settings, incarnation);
    lives.add(life);
    return life;
  }

  /** A new account in east, with nothing in it. */
  int account() {
    int id = IDS.incrementAndGet();
    east.execute("INSERT INTO account VALUES (" + id + ", 0)");
    return id;
  }

  static String deposit(int account) {
    return "UPDATE account SET balance = balance + 1 WHERE id = " + account;
  }

  int balance(int account) {
    return Integer.parseInt(east.query("SELECT balance FROM account WHERE id = " + account).get(0));
  }

  @Override
  public void close() {
    lives.forEach(Life::close);
  }
}
