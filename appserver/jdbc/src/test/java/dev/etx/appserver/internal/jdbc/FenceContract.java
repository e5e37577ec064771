package dev.etx.appserver.internal.jdbc;

import static dev.etx.appserver.internal.jdbc.Blocking.fault;
import static dev.etx.appserver.internal.jdbc.Blocking.inParallel;
import static dev.etx.appserver.internal.jdbc.Blocking.run;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.DatabaseFault;
import dev.etx.appserver.internal.model.Verdict;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.testbed.internal.process.Await;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** Marks, eviction and fences. */
interface FenceContract {
  Scene scene();

  /** For databases whose marks are locks, which a stored routine can release unseen. */
  default void assertFenceEndsASessionThatRan(String releaseLocks) throws SQLException {
    Life owner = scene().life();
    Life cleaner = scene().life();
    Attempt attempt = owner.attempt();
    JdbcBranch branch = owner.deposit(attempt, scene().account());
    Blocking.run(branch, releaseLocks);
    branch.prepare(Life.atHome(attempt));

    cleaner.fence(owner.incarnation);

    assertThat(Blocking.fault(branch::commit)).isEqualTo(DatabaseFault.TRANSIENT);
    cleaner.finishFully(attempt, Verdict.ABORT);

    Life missed = scene().life();
    Attempt late = missed.attempt();
    JdbcBranch unmarked = missed.deposit(late, scene().account());
    Blocking.run(unmarked, releaseLocks);
    cleaner.fence(missed.incarnation);

    assertThat(Blocking.fault(() -> unmarked.prepare(Life.atHome(late))))
        .isEqualTo(DatabaseFault.TRANSIENT);
    cleaner.finishFully(late, Verdict.ABORT);
    assertThat(List.of(attempt, late)).allMatch(each -> cleaner.receipt(each).isEmpty());
  }

  @Test
  default void evictedOwnerLosesItsLocksAndChangesNothingButMayReconnect() throws SQLException {
    Life owner = scene().life();
    Life cleaner = scene().impatientLife();
    Attempt attempt = owner.attempt();
    int account = scene().account();
    JdbcBranch frozen = owner.deposit(attempt, account);

    cleaner.evict(owner);
    cleaner.deposit(cleaner.attempt(), account).commitWithoutReceipt();

    assertThat(fault(() -> frozen.commitOnePhase(Life.atHome(attempt))))
        .isEqualTo(DatabaseFault.TRANSIENT);
    assertThat(owner.receipt(attempt)).isEmpty();
    assertThat(scene().balance(account)).isOne();
    assertThat(owner.timesFenced).hasValue(0);
  }

  @Test
  default void fencedIncarnationLearnsOfItOnceAndNeverConnectsAgain() throws SQLException {
    Life owner = scene().life();
    Life settler = scene().life();
    Attempt attempt = owner.attempt();
    JdbcBranch frozen = owner.deposit(attempt, scene().account());
    owner.awaitService();

    settler.fence(owner.incarnation);

    assertThat(fault(() -> frozen.prepare(Life.atHome(attempt))))
        .isEqualTo(DatabaseFault.TRANSIENT);
    assertThat(owner.fault()).contains(DatabaseFault.DOWN);
    assertThat(fault(() -> owner.database.openBranch(attempt))).isEqualTo(DatabaseFault.DOWN);
    assertThat(owner.database.check()).isFalse();
    Await.until("the hook to run", () -> owner.timesFenced.get() > 0);
    assertThat(owner.timesFenced).hasValue(1);
    assertThat(settler.prepared()).isEmpty();
  }

  @Test
  default void nothingCommitsOrPreparesOnceTheFenceStands() throws Exception {
    Life owner = scene().life();
    Life settler = scene().life();
    AtomicInteger commits = new AtomicInteger();
    String count = "SELECT COUNT(*) FROM etx_receipt WHERE cluster = '" + scene().cluster + "'";
    List<Callable<String>> tasks = new ArrayList<>();
    for (int i = 0; i < 4; i++) {
      int account = scene().account();
      tasks.add(() -> commitUntilFenced(owner, account, commits));
    }
    tasks.add(
        () -> {
          Await.until("some commits", () -> commits.get() > 20);
          settler.fence(owner.incarnation);
          return scene().east.query(count) + " " + settler.prepared();
        });

    String atTheFence = inParallel(tasks).get(4);

    assertThat(scene().east.query(count) + " " + settler.prepared()).isEqualTo(atTheFence);
    settler.prepared().forEach(attempt -> settler.finishFully(attempt, Verdict.ABORT));
  }

  private static String commitUntilFenced(Life owner, int account, AtomicInteger commits) {
    while (owner.timesFenced.get() == 0) {
      try {
        owner.prepare(owner.attempt(), account).commit();
        commits.incrementAndGet();
      } catch (SQLException e) {
        // Listing needs a connection, and so meets the fence.
        owner.fault();
      }
    }
    return "fenced";
  }

  @Test
  default void evictionInTheMiddleOfAStepNeverUndoesOrSplitsIt() throws Exception {
    Life owner = scene().life(pool -> pool.setMaximumPoolSize(1));
    Life cleaner = scene().life();
    int account = scene().account();
    int committed = 0;
    for (int round = 0; round < 8; round++) {
      List<Attempt> promised = Collections.synchronizedList(new ArrayList<>());
      owner.awaitService();
      Callable<Attempt> work = () -> commitUntilBroken(owner, account, promised);
      Callable<Attempt> evict =
          () -> {
            Await.until("work to be under way", () -> !promised.isEmpty());
            cleaner.evict(owner);
            return null;
          };
      Attempt last = inParallel(List.of(work, evict)).get(0);

      cleaner.finishFully(last, promised.contains(last) ? Verdict.COMMIT : Verdict.ABORT);
      assertThat(promised).allMatch(attempt -> cleaner.receipt(attempt).isPresent());
      committed += promised.size();
    }
    assertThat(scene().balance(account)).isEqualTo(committed);
  }

  /** Notes each attempt that voted yes, and gives the one that the eviction caught. */
  private static Attempt commitUntilBroken(Life owner, int account, List<Attempt> promised)
      throws DatabaseException {
    while (true) {
      Attempt attempt = owner.attempt();
      JdbcBranch branch = owner.database.openBranch(attempt);
      try {
        run(branch, Scene.deposit(account));
        branch.prepare(Life.atHome(attempt));
        promised.add(attempt);
        branch.commit();
      } catch (SQLException e) {
        branch.abandon();
        return attempt;
      }
    }
  }

  @Test
  default void fenceTouchesNoOtherIncarnationClusterOrDatabase() throws SQLException {
    Life victim = scene().life();
    Incarnation same = victim.incarnation;
    List<Life> others =
        List.of(
            scene().life(),
            scene().life(scene().layout(), Scene.settings("west", Scene.pool(scene().west)), same),
            scene()
                .life(
                    Scene.layoutOf("other"),
                    Scene.settings("east", Scene.pool(scene().east)),
                    same));
    List<JdbcBranch> open = new ArrayList<>();
    for (Life other : others) {
      open.add(other.database.openBranch(other.attempt()));
    }

    scene().life().fence(same);

    for (JdbcBranch branch : open) {
      branch.commitWithoutReceipt();
    }
    assertThat(others).allMatch(other -> other.database.check());
    assertThat(victim.database.check()).isFalse();
  }

  @Test
  default void markOutlivesEarlierBranchesAndTheirErrors() throws SQLException {
    Life owner = scene().life(pool -> pool.setMaximumPoolSize(1));
    int account = scene().account();
    owner.prepare(owner.attempt(), account).commit();
    owner.prepare(owner.attempt(), account).rollback();
    JdbcBranch failed = owner.deposit(owner.attempt(), account);
    assertThatThrownBy(() -> run(failed, "SELECT nonsense")).isInstanceOf(SQLException.class);
    failed.rollback();
    JdbcBranch open = owner.deposit(owner.attempt(), account);

    scene().life().evict(owner);

    assertThat(fault(open::commitWithoutReceipt)).isEqualTo(DatabaseFault.TRANSIENT);
    assertThat(scene().balance(account)).isOne();
  }
}
