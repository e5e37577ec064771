package dev.etx.testbed.internal.database;

import dev.etx.testbed.internal.process.Child;
import dev.etx.testbed.internal.process.TestbedException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/** A database server in a child process. It keeps its port and its files across restarts. */
public final class DatabaseServer implements AutoCloseable {
  private final DatabaseKind kind;
  private final Site site;
  private final Engine engine;
  private final boolean ownsWorkspace;
  private final List<String> names = new CopyOnWriteArrayList<>();
  private volatile @Nullable Child child;

  DatabaseServer(DatabaseKind kind, Site site, Engine engine, boolean ownsWorkspace) {
    this.kind = kind;
    this.site = site;
    this.engine = engine;
    this.ownsWorkspace = ownsWorkspace;
  }

  void install(List<String> databases) {
    databases.forEach(name -> names.add(Site.checked(name)));
    site.workspace().beforeClosing(this::stop);
    engine.install();
    if (engine.systemDatabase().isEmpty() && names.isEmpty()) {
      return;
    }
    restart();
    administer(engine.createUser());
    databases.forEach(name -> administer(engine.createDatabase(name)));
  }

  public DatabaseKind kind() {
    return kind;
  }

  public int port() {
    return site.port();
  }

  public Path log() {
    return site.workspace().log(site.name());
  }

  public TestDatabase database(String name) {
    if (!names.contains(name)) {
      throw new IllegalArgumentException("no database " + name + " among " + names);
    }
    return new TestDatabase(this, name);
  }

  /** Adds a database. H2 learns of one only at start, so there this restarts the server. */
  public synchronized TestDatabase createDatabase(String name) {
    administer(engine.createDatabase(Site.checked(name)));
    names.add(name);
    if (engine.systemDatabase().isEmpty()) {
      restart();
    }
    return database(name);
  }

  public boolean isAlive() {
    Child current = child;
    return current != null && current.isAlive();
  }

  /** SIGKILL for every process of the server. Returns when they are gone. */
  public void kill() {
    Child current = child;
    if (current != null) {
      current.kill();
    }
  }

  /** Kills the server if it runs, starts it, and returns when it accepts connections. */
  public synchronized void restart() {
    kill();
    Child started = engine.launch(names);
    child = started;
    String probed = engine.systemDatabase().orElseGet(() -> names.get(names.size() - 1));
    started.awaitReady(() -> accepts(probed));
  }

  @Override
  public void close() {
    if (ownsWorkspace) {
      site.workspace().close();
    } else {
      stop();
    }
  }

  private void stop() {
    Child current = child;
    if (current != null) {
      engine.stop(current);
    }
  }

  Engine engine() {
    return engine;
  }

  String password() {
    return site.password();
  }

  Connection connect(String database, String user) throws SQLException {
    return DriverManager.getConnection(engine.url(port(), database), user, password());
  }

  private boolean accepts(String database) {
    try {
      connect(database, engine.admin()).close();
      return true;
    } catch (SQLException notYet) {
      return false;
    }
  }

  private void administer(List<String> statements) {
    if (statements.isEmpty()) {
      return;
    }
    try (Connection admin = connect(engine.systemDatabase().orElseThrow(), engine.admin())) {
      Sql.execute(admin, statements);
    } catch (SQLException e) {
      throw new TestbedException("could not set up " + site.name(), e);
    }
  }
}
