package dev.etx.appserver.internal.jdbc;

import static dev.etx.appserver.internal.jdbc.Blocking.fault;
import static dev.etx.appserver.internal.jdbc.Blocking.inParallel;
import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.jdbc.dialect.SqlCommand;
import dev.etx.appserver.internal.jdbc.dialect.SqlDialect;
import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.DatabaseFault;
import dev.etx.appserver.internal.model.Receipt;
import dev.etx.appserver.internal.model.Verdict;
import dev.etx.appserver.internal.port.Branch;
import dev.etx.appserver.internal.port.DatabaseReply.Done;
import dev.etx.testbed.internal.database.DatabaseKind;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Prepared branches, finished by someone other than their owner. */
interface FinishContract {
  Scene scene();

  @Test
  default void branchCommitsFromAnotherConnectionAfterTheDatabaseEndsItsOwners()
      throws SQLException {
    Life owner = scene().life();
    Life cleaner = scene().life();
    Attempt attempt = owner.attempt();
    int account = scene().account();
    JdbcBranch branch = owner.prepare(attempt, account);
    assertThat(cleaner.receipt(attempt)).isEmpty();

    cleaner.evict(owner);
    assertThat(fault(branch::commit)).isEqualTo(DatabaseFault.TRANSIENT);
    assertThat(cleaner.prepared()).containsExactly(attempt);
    cleaner.finish(attempt, Verdict.COMMIT);

    assertThat(cleaner.prepared()).isEmpty();
    assertThat(cleaner.receipt(attempt)).isPresent();
    assertThat(scene().balance(account)).isOne();
  }

  @Test
  default void branchIsFinishedAtTheFirstTryWhileItsOwnerIsStillConnected() throws SQLException {
    Life owner = scene().life();
    Life cleaner = scene().life();
    Attempt attempt = owner.attempt();
    JdbcBranch branch = owner.prepare(attempt, scene().account());
    JdbcBranch bystander = owner.deposit(owner.attempt(), scene().account());

    cleaner.finish(attempt, Verdict.COMMIT);

    assertThat(cleaner.receipt(attempt)).isPresent();
    assertThat(fault(branch::commit)).isEqualTo(DatabaseFault.TRANSIENT);
    bystander.commitWithoutReceipt();
  }

  @Test
  default void closingThePoolKeepsAPreparedBranchAndRollsBackAnOpenOne() throws SQLException {
    Life owner = scene().life();
    Life cleaner = scene().life();
    Attempt attempt = owner.attempt();
    int prepared = scene().account();
    int open = scene().account();
    JdbcBranch branch = owner.prepare(attempt, prepared);
    owner.deposit(owner.attempt(), open);

    owner.close();
    assertThat(fault(branch::rollback)).isEqualTo(DatabaseFault.TRANSIENT);
    assertThat(owner.fault()).contains(DatabaseFault.DOWN);

    assertThat(cleaner.prepared()).containsExactly(attempt);
    cleaner.finishFully(attempt, Verdict.COMMIT);
    cleaner.deposit(cleaner.attempt(), open).commitWithoutReceipt();
    assertThat(scene().balance(prepared)).isOne();
    assertThat(scene().balance(open)).isOne();
  }

  @Test
  default void severalBranchesInDoubtRollBackFromOneConnection() throws SQLException {
    Life owner = scene().life();
    Life cleaner = scene().life(pool -> pool.setMaximumPoolSize(1));
    List<Integer> accounts = Stream.generate(scene()::account).limit(3).toList();
    for (int account : accounts) {
      owner.prepare(owner.attempt(), account);
    }
    cleaner.evict(owner);
    assertThat(cleaner.prepared()).hasSize(3);

    for (Attempt attempt : cleaner.prepared()) {
      Blocking.<Done>ok(done -> cleaner.requests.finish(attempt, Verdict.ABORT, done));
    }

    assertThat(cleaner.prepared()).isEmpty();
    for (int account : accounts) {
      cleaner.deposit(cleaner.attempt(), account).commitWithoutReceipt();
      assertThat(scene().balance(account)).isOne();
    }
  }

  @Test
  default void finishingAnUnknownBranchIsNoErrorAndDoesNothing() {
    Life life = scene().life();
    Attempt attempt = life.attempt();

    life.finish(attempt, Verdict.COMMIT);
    life.finish(attempt, Verdict.ABORT);

    assertThat(life.receipt(attempt)).isEmpty();
  }

  @Test
  default void ownerReportsSuccessOnlyIfItsVerdictTookEffect() throws SQLException {
    Life owner = scene().life();
    for (Verdict byHand : Verdict.values()) {
      Attempt attempt = owner.attempt();
      int account = scene().account();
      Branch branch = owner.prepare(attempt, account).port(Runnable::run, Runnable::run);
      boolean ownerCommits = byHand == Verdict.ABORT;

      try (Connection connection = scene().east.connect()) {
        SqlDialect person = SqlDialect.of(connection, scene().cluster);
        String name = new BranchNames(scene().cluster, "east", person.schema()).name(attempt);
        person.finish(name, byHand == Verdict.COMMIT);
      }
      boolean succeeded =
          Blocking.<Done>failure(ownerCommits ? branch::commit : branch::rollback).isEmpty();

      // Only MariaDB lets no one else finish a branch while its owner is connected.
      assertThat(succeeded).isEqualTo(scene().server.kind() == DatabaseKind.MARIADB);
      assertThat(scene().balance(account)).isEqualTo(ownerCommits == succeeded ? 1 : 0);
    }
  }

  @Test
  default void ownerAndSeveralCleanersFinishingAtOnceCommitOnce() throws Exception {
    Life cleaner = scene().life();
    int account = scene().account();
    for (int round = 0; round < 10; round++) {
      // A new one each time, since the cleaners may end its session just after it has committed.
      Life owner = scene().life();
      Attempt attempt = owner.attempt();
      Branch branch = owner.prepare(attempt, account).port(Runnable::run, Runnable::run);
      Callable<Optional<Receipt>> clean =
          () -> {
            cleaner.finishFully(attempt, Verdict.COMMIT);
            return cleaner.receipt(attempt);
          };
      Callable<Optional<Receipt>> commit =
          () ->
              Blocking.failure(branch::commit).isEmpty() ? cleaner.receipt(attempt) : clean.call();

      // Whoever no longer sees the branch must see its receipt.
      assertThat(inParallel(List.of(commit, clean, clean, clean))).allMatch(Optional::isPresent);
    }
    assertThat(scene().balance(account)).isEqualTo(10);
  }

  @Test
  default void branchesOfOtherClustersDatabasesAndSoftwareAreNeitherListedNorFinished()
      throws SQLException {
    Life ours = scene().life();
    Life west = scene().life(scene().layout(), Scene.settings("west", Scene.pool(scene().west)));
    Life theirs =
        scene().life(Scene.layoutOf("theirs"), Scene.settings("east", Scene.pool(scene().east)));
    Attempt attempt = ours.attempt();
    theirs.prepare(attempt, scene().account()).abandon();
    JdbcBranch inWest = west.database.openBranch(attempt);
    inWest.prepare(Life.elsewhere(attempt));
    inWest.abandon();
    String newer =
        new BranchNames(scene().cluster, "east", "").name(attempt).replace("etx1_", "etx2_");

    try (Stranger software = new Stranger(scene(), "payroll-17");
        Stranger successor = new Stranger(scene(), newer)) {
      assertThat(ours.prepared()).isEmpty();
      ours.finish(attempt, Verdict.ABORT);

      assertThat(ours.database.unreadableBranches()).containsExactly(newer);
      assertThat(scene().east.preparedBranches()).contains(software.name(), successor.name());
    }
    assertThat(theirs.prepared()).containsExactly(attempt);
    assertThat(west.prepared()).containsExactly(attempt);
    theirs.finishFully(attempt, Verdict.ABORT);
    west.finishFully(attempt, Verdict.ABORT);
  }

  /** A transaction that other software has prepared in east. */
  record Stranger(SqlDialect dialect, String name) implements AutoCloseable {
    Stranger(Scene scene, String name) throws SQLException {
      this(SqlDialect.of(scene.east.connect(), scene.cluster), name);
      SqlCommand work = new SqlCommand(Scene.deposit(scene.account()), List.of());
      dialect.begin(name);
      dialect.prepare(name, work);
    }

    @Override
    public void close() throws SQLException {
      dialect.finishOwn(name, false);
      dialect.sql().connection().close();
    }
  }
}
