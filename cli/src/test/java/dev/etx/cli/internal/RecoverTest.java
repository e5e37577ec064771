package dev.etx.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import com.zaxxer.hikari.HikariConfig;
import dev.etx.appserver.internal.jdbc.ClusterLayout;
import dev.etx.appserver.internal.jdbc.DatabaseSettings;
import dev.etx.appserver.internal.jdbc.JdbcBranch;
import dev.etx.appserver.internal.jdbc.JdbcDatabase;
import dev.etx.appserver.internal.jdbc.KnownDatabases;
import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.Receipt;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.register.Voters;
import dev.etx.testbed.internal.database.DatabaseKind;
import dev.etx.testbed.internal.database.TestDatabase;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;

/** Branches that dead servers left in H2 and PostgreSQL. */
class RecoverTest {
  /** The command is told of neither the registers nor the resolver, and needs neither. */
  private static final ClusterLayout LAYOUT =
      new ClusterLayout("shop", List.of("east", "west"), "east", 1, true)
          .withRegisters("etcd")
          .withResolvedHomes(true);

  private static TestDatabase east;
  private static TestDatabase west;
  private static Path config;
  private static long incarnations;

  @BeforeAll
  static void startDatabases(@TempDir Path directory) throws IOException {
    east = DatabaseKind.H2.start("east").database("east");
    west = DatabaseKind.POSTGRESQL.start("west").database("west");
    var yaml =
        new StringBuilder("spring.application.name: shop\netx:\n  home: east\n  databases:\n");
    for (TestDatabase each : List.of(east, west)) {
      each.execute("CREATE TABLE sale (item VARCHAR(20))");
      yaml.append(
          "    %s: {url: '%s', username: %s, password: '%s'}%n"
              .formatted(each.name(), each.url(), each.user(), each.password()));
    }
    config = Files.writeString(directory.resolve("shop.yml"), yaml);
  }

  @AfterAll
  static void stopDatabases() {
    east.server().close();
    west.server().close();
  }

  @BeforeEach
  void leaveOneAttemptHalfCommittedAndOneUndecided() throws SQLException {
    recover();
    east.execute("DELETE FROM sale");
    west.execute("DELETE FROM sale");
    var owner = new Incarnation(++incarnations);
    try (JdbcDatabase home = connect(east, owner);
        JdbcDatabase other = connect(west, owner)) {
      var decided = new Attempt(UUID.randomUUID(), 1, new Voters(List.of(owner), 1));
      var undecided = new Attempt(UUID.randomUUID(), 2, decided.voters());
      prepare(other, decided, "decided").abandon();
      prepare(home, decided, "decided").commit();
      prepare(home, undecided, "undecided").abandon();
      prepare(other, undecided, "undecided").abandon();
    }
  }

  @Test
  void aDryRunShowsTheVerdictsThatARealRunThenApplies() {
    String fences = "SELECT incarnation FROM etx_fence";
    List<String> fencedBefore = west.query(fences);
    Ran dry = recover("--dry-run");

    assertThat(dry.status()).as("%s", dry).isZero();
    assertThat(dry.out())
        .containsPattern("/1 +commit +west\n")
        .containsPattern("/2 +abort +east, west\n");
    assertThat(west.preparedBranches()).hasSize(2);
    assertThat(west.query(fences)).isEqualTo(fencedBefore);

    Ran real = recover();

    assertThat(real.status()).as("%s", real).isZero();
    assertThat(counts(real.json())).containsExactly(1, 1, 0);
    for (TestDatabase each : List.of(east, west)) {
      assertThat(each.preparedBranches()).isEmpty();
      assertThat(each.query("SELECT item FROM sale")).containsExactly("decided");
    }
  }

  @Test
  void nothingIsRolledBackWhileADatabaseThatMayHoldAReceiptIsDown() {
    east.server().kill();
    try {
      Ran ran = recover();

      assertThat(ran.status()).isOne();
      assertThat(ran.err()).contains("Database east did not answer");
      assertThat(counts(ran.json())).containsExactly(0, 0, 2);
      assertThat(west.preparedBranches()).hasSize(2);
    } finally {
      east.server().restart();
    }
  }

  @Test
  void wrongSettingsAreRefusedAndNeverStored() {
    Ran mistyped = recover("--etx.cluster=shpo");
    Ran partial =
        etx(
            "recover",
            "--etx.cluster=shop",
            "--etx.databases.east.url=" + east.url(),
            "--etx.databases.east.username=" + east.user(),
            "--etx.databases.east.password=" + east.password());
    String empty = west.server().createDatabase("empty").url();
    Ran misdirected = recover("--etx.databases.west.url=" + empty);
    Ran lockedOut = recover("--etx.databases.west.password=guess");

    assertThat(mistyped.err()).contains("never been used by cluster shpo", "[shop]");
    assertThat(partial.err()).contains("also uses west");
    assertThat(misdirected.err()).contains("Give the URL that the servers use");
    assertThat(lockedOut.err()).contains("etx.databases.west.password").doesNotContain("guess");
    assertThat(List.of(mistyped, partial, misdirected, lockedOut))
        .allMatch(ran -> ran.status() == 1);
    assertThat(east.query("SELECT cluster FROM etx_cluster WHERE registers <> 'note'"))
        .containsExactly("shop");
    assertThat(east.preparedBranches()).hasSize(1);
  }

  Ran etx(String... arguments) {
    return Ran.etx(arguments);
  }

  private Ran recover(String... more) {
    Stream<String> always = Stream.of("recover", "--json", "--config", config.toString());
    return etx(Stream.concat(always, Stream.of(more)).toArray(String[]::new));
  }

  private static List<Integer> counts(JsonNode result) {
    return Stream.of("committed", "rolled_back", "remaining")
        .map(name -> result.get(name).asInt())
        .toList();
  }

  private static JdbcDatabase connect(TestDatabase database, Incarnation owner) {
    var pool = new HikariConfig();
    pool.setJdbcUrl(database.url());
    pool.setUsername(database.user());
    pool.setPassword(database.password());
    pool.setMaximumPoolSize(2);
    var settings = DatabaseSettings.of(database.name(), "etx.databases." + database.name(), pool);
    return new JdbcDatabase(LAYOUT, settings, new KnownDatabases(), owner, () -> {});
  }

  private static JdbcBranch prepare(JdbcDatabase database, Attempt attempt, String item)
      throws SQLException {
    JdbcBranch branch = database.openBranch(attempt);
    try (Statement statement = branch.connection().createStatement()) {
      statement.execute("INSERT INTO sale VALUES ('" + item + "')");
    }
    branch.endHandler();
    branch.prepare(new Receipt(attempt, LAYOUT.databases(), null));
    return branch;
  }
}
