package dev.etx.appserver.internal.production;

import static dev.etx.appserver.internal.production.Admin.asAdmin;
import static dev.etx.appserver.internal.production.Bank.EAST;
import static dev.etx.appserver.internal.production.Bank.WEST;
import static dev.etx.appserver.internal.production.Checks.eventually;
import static dev.etx.appserver.internal.production.Checks.never;
import static dev.etx.testbed.internal.database.DatabaseKind.POSTGRESQL;
import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.testbed.internal.database.DatabaseKind;
import dev.etx.testbed.internal.database.ReplicatedPair;
import dev.etx.testbed.internal.database.TestDatabase;
import dev.etx.testbed.internal.process.Workspace;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** West's URL lists a primary and a standby that lags, and so lacks the latest receipts. */
@Tag("full")
class MultiHostUrlTest {
  /** Several times what a server takes to settle a dead owner's branch. */
  private static final Duration SETTLING = Duration.ofSeconds(3);

  /**
   * A full primary lets a server's first connections in, and the driver takes the rest elsewhere.
   */
  private static final int ROOM = 2;

  private static final Map<DatabaseKind, ReplicatedPair> PAIRS = new EnumMap<>(DatabaseKind.class);

  @AfterAll
  static void stop() {
    PAIRS.values().forEach(ReplicatedPair::close);
  }

  @ParameterizedTest
  @CsvSource({
    "POSTGRESQL, jdbc:postgresql://PRIMARY;STANDBY/west?loadBalanceHosts=true",
    "POSTGRESQL, jdbc:postgresql://STANDBY;PRIMARY/west",
    "MARIADB, jdbc:mariadb:loadbalance://PRIMARY;STANDBY/west",
    "MARIADB, jdbc:mariadb:sequential://STANDBY;PRIMARY/west",
    "MARIADB, jdbc:mariadb://STANDBY;PRIMARY/west"
  })
  void theUrlWorksAndNoSessionStaysOnTheStandby(DatabaseKind kind, String pattern) {
    ReplicatedPair pair = pair(kind);
    Account inDoubt = halfCommittedBehindTheStandbysBack(pair);
    String url =
        pattern
            .replace(';', ',')
            .replace("PRIMARY", Workspace.HOST + ":" + pair.primary().port())
            .replace("STANDBY", Workspace.HOST + ":" + pair.standby().port());

    try (var server = inDoubt.bank().server().with(Bank.url(WEST), url).start()) {
      eventually("the branch is settled", inDoubt::isFree);
      assertThat(inDoubt.balances()).containsExactly(1, 1);
      eventually("the server is ready", server::isReady);
      List<Account> accounts = Stream.generate(inDoubt.bank()::open).limit(6).toList();
      accounts.stream()
          .map(account -> Client.inBackground(() -> account.tryToPay(server)))
          .toList()
          .forEach(answered -> assertThat(answered.join()).isTrue());
      assertThat(accounts).allMatch(account -> account.balances().equals(List.of(1, 1)));
      eventually("the standby has no session", () -> sessionsOnStandby(pair) == 0);
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"POSTGRESQL", "MARIADB"})
  void nothingIsSettledFromTheStandbyWhileThePrimaryIsFull(DatabaseKind kind) {
    ReplicatedPair pair = pair(kind);
    Account inDoubt = halfCommittedBehindTheStandbysBack(pair);
    TestDatabase east = inDoubt.bank().database(EAST);
    var builder = inDoubt.bank().server().with(Bank.url(WEST), pair.urlOfBoth(WEST));

    setFull(pair, true);
    try (var server = builder.start()) {
      never(
          "east's branch is rolled back",
          SETTLING,
          () -> inDoubt.isFreeIn(east) && inDoubt.balanceIn(east) == 0);
      eventually("the standby has no session", () -> sessionsOnStandby(pair) == 0);
      setFull(pair, false);

      eventually("the branch is settled", inDoubt::isFree);
      // Settling has connections of its own. Requests get 503 until their pool is let in too.
      eventually("the retry is answered", () -> inDoubt.tryToPay(server));
      assertThat(inDoubt.balances()).containsExactly(1, 1);
    } finally {
      setFull(pair, false);
    }
  }

  private static ReplicatedPair pair(DatabaseKind kind) {
    return PAIRS.computeIfAbsent(kind, any -> SharedDatabases.newPair(kind, WEST));
  }

  /** The standby has Etx's tables, but not the receipt that says that east's branch must commit. */
  private static Account halfCommittedBehindTheStandbysBack(ReplicatedPair pair) {
    pair.resumeReplay();
    Account account = new Bank(SharedDatabases.empty(POSTGRESQL), pair.database(WEST)).open();
    account.bank().useOnce();
    pair.awaitReplay();
    pair.pauseReplay();
    FrozenServer.halfCommitted(account, EAST, account.bank().server()).close();
    return account;
  }

  /** The standby lags, and so does not learn of the limit. */
  private static void setFull(ReplicatedPair pair, boolean full) {
    TestDatabase west = pair.database(WEST);
    asAdmin(
        west,
        pair.primary().kind() == POSTGRESQL
            ? "ALTER DATABASE west CONNECTION LIMIT " + (full ? ROOM : -1)
            : "ALTER USER " + west.user() + " WITH MAX_USER_CONNECTIONS " + (full ? ROOM : 0));
  }

  private static int sessionsOnStandby(ReplicatedPair pair) {
    TestDatabase west = pair.standby().database(WEST);
    String sessions =
        pair.primary().kind() == POSTGRESQL
            ? "SELECT pid FROM pg_stat_activity WHERE usename = ?"
            : "SELECT id FROM information_schema.processlist WHERE user = ?";
    return asAdmin(west).queryForList(sessions, west.user()).size();
  }
}
