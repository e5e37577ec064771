package dev.etx.appserver.internal.jdbc;

import static dev.etx.appserver.internal.jdbc.Blocking.inParallel;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.zaxxer.hikari.HikariConfig;
import dev.etx.appserver.internal.jdbc.dialect.DurabilityMode;
import dev.etx.appserver.internal.jdbc.dialect.SqlRunner;
import dev.etx.appserver.internal.model.DatabaseFault;
import dev.etx.testbed.internal.database.TestDatabase;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.Test;

/** Creating the tables, and refusing a configuration that would break the guarantee. */
interface SetupContract {
  Scene scene();

  default DatabaseSetupException refusal(ClusterLayout layout, DatabaseSettings settings) {
    Life life = scene().life(layout, settings);
    var refusal = catchThrowableOfType(DatabaseSetupException.class, life.database::check);
    assertThat(refusal).as("the refusal").isNotNull();
    assertThat(life.database.setupFailure()).contains(refusal);
    return refusal;
  }

  default DatabaseSetupException refusalOfEast() {
    return refusal(scene().layout(), inEast("east"));
  }

  default DatabaseSettings inEast(String name) {
    return Scene.settings(name, Scene.pool(scene().east));
  }

  /** Runs the first statement that a fix spells out, as the administrator. */
  default void fix(TestDatabase database, DatabaseSetupException refusal) throws SQLException {
    String statement =
        refusal.fix().replaceFirst("^.*?(?=UPDATE |[A-Z]{3,} [A-Z]{3,})([^;]*);.*", "$1");
    try (Connection admin = database.connectAsAdmin()) {
      new SqlRunner(admin).execute(statement);
    }
  }

  @Test
  default void serversThatStartTogetherAllGetTheirTables() throws Exception {
    var settings = Scene.settings("east", Scene.pool(scene().server.database("raced")));
    Callable<Boolean> start = () -> scene().life(scene().layout(), settings).database.check();

    assertThat(inParallel(Collections.nCopies(5, start))).containsOnly(true);
  }

  @Test
  default void shippedScriptServesWhereEtxMayNotCreateTables() throws Exception {
    TestDatabase database = scene().server.database("migrated");
    Duration lock = Duration.ofSeconds(20);
    var settings =
        new DatabaseSettings(
            "east",
            "p",
            Scene.pool(database),
            lock,
            lock.multipliedBy(2),
            false,
            DurabilityMode.CHECKED,
            0);
    DatabaseSetupException refusal = refusal(scene().layout(), settings);
    String script = refusal.fix().replaceFirst(".*(META-INF\\S+).*", "/$1");

    try (InputStream in = getClass().getResourceAsStream(script)) {
      database.execute(new String(in.readAllBytes(), StandardCharsets.UTF_8).strip().split(";"));
    }
    assertThat(scene().life(scene().layout(), settings).database.check()).isTrue();

    database.execute("UPDATE etx_format SET version = 2");
    assertThat(refusal(scene().layout(), settings)).hasMessageContaining("format 2");
  }

  @Test
  default void wrongPasswordNamesItsPropertyAndIsNotShown() {
    HikariConfig pool = Scene.pool(scene().east);
    pool.setPassword("hunter2");

    assertThat(refusal(scene().layout(), Scene.settings("east", pool)))
        .hasMessageContaining("etx.databases.east.password")
        .hasMessageNotContaining("hunter2");
  }

  @Test
  default void databaseThatDoesNotExistIsRefused() {
    HikariConfig pool = Scene.pool(new TestDatabase(scene().server, "absent"));

    assertThat(refusal(scene().layout(), Scene.settings("east", pool)))
        .hasMessageContaining("etx.databases.east.url");
  }

  @Test
  default void anotherHomeNameOrFewerDatabasesThanStoredAreRefusedBeforeAnyUse() {
    String cluster = scene().cluster;
    assertThat(scene().life().database.check()).isTrue();
    ClusterLayout moved = new ClusterLayout(cluster, List.of("east", "west"), "west", 3, true);
    ClusterLayout renamed = new ClusterLayout(cluster, List.of("east", "north"), "east", 3, true);

    assertThat(refusal(moved, inEast("east"))).hasMessageContaining("Set etx.home=east");
    assertThat(refusal(scene().layout(), inEast("west"))).hasMessageContaining("its own database");
    assertThat(
            refusal(
                new ClusterLayout(cluster, List.of("north"), "north", 3, true), inEast("north")))
        .hasMessageContaining("as etx.databases.east");
    assertThat(refusal(renamed, inEast("east"))).hasMessageContaining("etx.databases.west");
    Life unchecked = scene().life(moved, inEast("east"));
    assertThat(unchecked.fault()).contains(DatabaseFault.DOWN);
    assertThat(unchecked.database.setupFailure()).isPresent();
  }

  @Test
  default void databaseCanBeAddedAndThenRetiredAsTheRefusalSays() throws SQLException {
    assertThat(scene().life().database.check()).isTrue();
    ClusterLayout grown =
        new ClusterLayout(scene().cluster, List.of("east", "west", "north"), "east", 3, true);
    assertThat(scene().life(grown, inEast("east")).database.check()).isTrue();

    fix(scene().east, refusalOfEast());

    assertThat(scene().life().database.check()).isTrue();
  }

  @Test
  default void otherRegistersAreRefusedUntilSwitchedAsTheRefusalSays() throws SQLException {
    assertThat(scene().life().database.check()).isTrue();
    ClusterLayout onEtcd = scene().layout().withRegisters("etcd");

    DatabaseSetupException refusal = refusal(onEtcd, inEast("east"));
    assertThat(refusal).hasMessageContaining("Set etx.registers=consensus");
    fix(scene().east, refusal);

    assertThat(scene().life(onEtcd, inEast("east")).database.check()).isTrue();
    assertThat(refusalOfEast()).hasMessageContaining("Set etx.registers=etcd");
  }

  @Test
  default void homeResolverIsTurnedOnAndOffOnlyAsTheRefusalsSay() throws SQLException {
    assertThat(scene().life().database.check()).isTrue();
    ClusterLayout resolved = scene().layout().withResolvedHomes(true);

    DatabaseSetupException turnedOn = refusal(resolved, inEast("east"));
    assertThat(turnedOn).hasMessageContaining("this server has a HomeResolver");
    fix(scene().east, turnedOn);
    assertThat(scene().life(resolved, inEast("east")).database.check()).isTrue();

    DatabaseSetupException turnedOff = refusalOfEast();
    assertThat(turnedOff).hasMessageContaining("this server has no HomeResolver");
    fix(scene().east, turnedOff);
    assertThat(scene().life().database.check()).isTrue();
  }

  @Test
  default void toolNeedsNeitherTheRegistersNorTheResolverOfTheServers() {
    ClusterLayout servers = scene().layout().withRegisters("etcd").withResolvedHomes(true);
    assertThat(scene().life(servers, inEast("east")).database.check()).isTrue();

    ClusterLayout tool = scene().layout().asEstablished();

    assertThat(scene().life(tool, inEast("east")).database.check()).isTrue();
    assertThat(scene().life(servers, inEast("east")).database.check()).isTrue();
  }

  @Test
  default void dirtyReadsAreRefused() {
    HikariConfig pool = Scene.pool(scene().east);
    pool.setTransactionIsolation("TRANSACTION_READ_UNCOMMITTED");

    assertThat(refusal(scene().layout(), Scene.settings("east", pool)))
        .hasMessageContaining("etx.databases.east.hikari.transaction-isolation");
  }
}
