package dev.etx.appserver.internal.jdbc;

import static dev.etx.appserver.internal.jdbc.Blocking.ok;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.etx.appserver.internal.jdbc.dialect.SqlDialect;
import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.DatabaseFault;
import dev.etx.appserver.internal.model.Receipt;
import dev.etx.appserver.internal.register.Bytes;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.testbed.internal.database.TestDatabase;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.junit.jupiter.api.Test;

/** What servers agree on through the databases: which those are, and how long keys are kept. */
interface AgreementContract {
  Scene scene();

  @Test
  default void databasesFromBeforeIdsAreAcceptedButAnEmptyOneInTheirPlaceIsNot() {
    start(scene().west);
    Life before = scene().life();
    before.store(Life.atHome(before.attempt()));
    before.close();
    for (TestDatabase database : List.of(scene().east, scene().west)) {
      database.execute("DELETE FROM etx_cluster WHERE registers = 'note'");
    }

    assertThatThrownBy(() -> start(scene().server.database("spare")))
        .hasMessageContaining("is not the one that database east knows as west");
    start(scene().west);
  }

  @Test
  default void lostDatabaseIsReplacedOnlyAsTheRefusalSays() {
    TestDatabase spare = scene().server.database("spare");
    start(scene().west);
    String statement = "DELETE FROM etx_database WHERE cluster = '%s' AND database_name = 'west'";

    assertThatThrownBy(() -> start(spare))
        .hasMessageContaining(statement.formatted(scene().cluster));
    scene().east.execute(statement.formatted(scene().cluster));

    start(spare);
    assertThatThrownBy(() -> start(scene().west)).hasMessageContaining("knows as west");
  }

  @Test
  default void serverThatLacksAnAddedDatabaseReportsNoReceiptAsMissing() {
    Life old = scene().life();
    assertThat(old.receipt(old.attempt())).isEmpty();
    ClusterLayout grown =
        new ClusterLayout(scene().cluster, List.of("east", "west", "north"), "east", 3, true);

    scene().life(grown, Scene.settings("east", Scene.pool(scene().east))).database.check();

    assertThat(
            Blocking.<Optional<Receipt>>failure(
                done -> old.control.receipt(UUID.randomUUID(), done)))
        .contains(DatabaseFault.DOWN);
    assertThat(old.database.setupFailure().orElseThrow()).hasMessageContaining("also uses north");
  }

  @Test
  default void longerRetentionHoldsForKeysStoredWhileItsServerRanAndNoOthers() throws SQLException {
    Life life = scene().life();
    Attempt beyondBoth = storedHoursAgo(life, 30);
    storedHoursAgo(life, 12);
    Attempt afterItStopped = storedHoursAgo(life, 3);
    storedHoursAgo(life, 0);
    try (Connection connection = scene().east.connect()) {
      SqlDialect dialect = SqlDialect.of(connection, scene().cluster);
      long lastSeen = dialect.clockMillis() - Duration.ofHours(6).toMillis();
      new ClusterNotes(dialect, scene().cluster)
          .putIfAbsent("retention:" + Duration.ofHours(24).toMillis(), Long.toString(lastSeen));
    }

    List<Receipt> expired =
        ok(done -> life.control.archive().expired(Duration.ofHours(1).toMillis(), 10, done));

    assertThat(expired).extracting(Receipt::attempt).containsExactly(beyondBoth, afterItStopped);
  }

  private Attempt storedHoursAgo(Life life, int hours) {
    Attempt attempt = life.attempt();
    String key = attempt.request().toString();
    life.store(Life.atHome(attempt, key, Bytes.EMPTY));
    String age =
        "UPDATE etx_receipt SET stored_at = stored_at - INTERVAL '%d' HOUR WHERE request_key = '%s'";
    scene().east.execute(age.formatted(hours, key));
    return attempt;
  }

  /** Starts a server on east and this west, lets it exchange their ids, and stops it. */
  private void start(TestDatabase west) {
    var known = new KnownDatabases();
    try (JdbcDatabase first = open("east", scene().east, known);
        JdbcDatabase second = open("west", west, known)) {
      assertThat(List.of(first, second, first)).allMatch(JdbcDatabase::check);
      second.requireFit();
    }
  }

  private JdbcDatabase open(String name, TestDatabase database, KnownDatabases known) {
    var settings = Scene.settings(name, Scene.pool(database));
    return new JdbcDatabase(scene().layout(), settings, known, new Incarnation(1), () -> {});
  }
}
