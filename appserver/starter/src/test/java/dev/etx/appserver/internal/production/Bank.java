package dev.etx.appserver.internal.production;

import dev.etx.appserver.internal.boot.fixture.Application;
import dev.etx.testbed.internal.database.TestDatabase;
import dev.etx.testbed.internal.process.Workspace;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.jdbc.core.simple.JdbcClient;

/** One deployment: a cluster name of its own, and databases called east (the home), west, north. */
final class Bank {
  static final String EAST = "east";
  static final String WEST = "west";
  static final String NORTH = "north";

  private final String cluster;
  private final Map<String, TestDatabase> databases = new LinkedHashMap<>();

  Bank(TestDatabase... databases) {
    this(UUID.randomUUID().toString(), databases);
  }

  Bank(String cluster, TestDatabase... databases) {
    this.cluster = cluster;
    for (int i = 0; i < databases.length; i++) {
      this.databases.put(List.of(EAST, WEST, NORTH).get(i), databases[i]);
      databases[i].execute(
          "CREATE TABLE IF NOT EXISTS account (id VARCHAR(64) PRIMARY KEY, balance INT)");
    }
  }

  static String url(String database) {
    return "etx.databases." + database + ".url";
  }

  static JdbcClient jdbc(Application server, String database) {
    return server.context().getBean(database + "JdbcClient", JdbcClient.class);
  }

  String cluster() {
    return cluster;
  }

  List<String> names() {
    return List.copyOf(databases.keySet());
  }

  TestDatabase database(String name) {
    return Objects.requireNonNull(databases.get(name));
  }

  /** A server that has no list of members. */
  Application.Builder server() {
    return server(3);
  }

  Application.Builder server(int poolSize) {
    var server =
        new Application.Builder()
            .with("etx.cluster", cluster)
            .with("etx.home", EAST)
            .with("etx.drain-timeout", "0s");
    databases.forEach(
        (name, database) ->
            server
                .with(url(name), database.url())
                .with("etx.databases." + name + ".username", database.user())
                .with("etx.databases." + name + ".password", database.password())
                .with("etx.databases." + name + ".hikari.maximum-pool-size", poolSize));
    return server;
  }

  /** Servers that list each other, and that a busy machine cannot make suspect each other. */
  List<Application.Builder> members(Workspace workspace, String... names) {
    String secret = Workspace.secret();
    String members =
        Stream.of(names)
            .map(name -> name + "=" + Workspace.HOST + ":" + workspace.reservePort())
            .collect(Collectors.joining(","));
    return Stream.of(names)
        .map(
            name ->
                server()
                    .with("etx.members", members)
                    .with("etx.member", name)
                    .with("etx.secret", secret)
                    .with("etx.failure-timeout", "1m"))
        .toList();
  }

  /** Leaves the databases as a server that has run leaves them. */
  void useOnce() {
    try (var server = server().start().awaitReady()) {
      open().pay(server);
    }
  }

  /** Opens an empty account in every database. */
  Account open() {
    var account = new Account(this, UUID.randomUUID().toString());
    for (TestDatabase database : databases.values()) {
      database.execute("INSERT INTO account VALUES ('" + account.id() + "', 0)");
    }
    return account;
  }
}
