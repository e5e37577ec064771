package dev.etx.appserver.internal.transaction;

import static dev.etx.appserver.internal.transaction.TwoDatabases.APP;
import static dev.etx.appserver.internal.transaction.TwoDatabases.markBoth;
import static dev.etx.appserver.internal.transaction.TwoDatabases.marksInBoth;
import static jakarta.transaction.Status.STATUS_ACTIVE;
import static jakarta.transaction.Status.STATUS_COMMITTED;
import static jakarta.transaction.Status.STATUS_MARKED_ROLLBACK;
import static jakarta.transaction.Status.STATUS_NO_TRANSACTION;
import static jakarta.transaction.Status.STATUS_ROLLEDBACK;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import jakarta.transaction.InvalidTransactionException;
import jakarta.transaction.RollbackException;
import jakarta.transaction.Synchronization;
import jakarta.transaction.SystemException;
import jakarta.transaction.Transaction;
import jakarta.transaction.TransactionManager;
import jakarta.transaction.TransactionSynchronizationRegistry;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import javax.transaction.xa.XAResource;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.springframework.transaction.annotation.Propagation;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** What the Javadoc of Jakarta Transactions promises. */
class JtaSpecificationTest {
  private final TransactionManager manager = APP.bean(TransactionManager.class);
  private final String name = UUID.randomUUID().toString();
  private final List<String> calls = new ArrayList<>();

  @AfterEach
  void leaveNoTransaction() throws Exception {
    Transaction left = manager.suspend();
    if (left instanceof JtaTransaction own && own.isOpen()) {
      own.rollback();
    }
  }

  @Test
  void aNegativeTimeoutIsRefused() {
    assertThatThrownBy(() -> manager.setTransactionTimeout(-1))
        .isInstanceOf(SystemException.class)
        .hasMessageContaining("-1");
  }

  @Test
  void aRollbackOnlyTransactionTakesOnlyInterposedSynchronizations() throws Exception {
    Transaction transaction = begin();
    transaction.setRollbackOnly();

    assertThatThrownBy(() -> transaction.registerSynchronization(noting("direct")))
        .isInstanceOf(RollbackException.class);
    assertThatThrownBy(() -> transaction.enlistResource(null))
        .isInstanceOf(RollbackException.class);
    registry().registerInterposedSynchronization(noting("interposed"));

    assertThatThrownBy(manager::commit).isInstanceOf(RollbackException.class);
    assertThat(calls).containsExactly("after interposed " + STATUS_ROLLEDBACK);
  }

  @Test
  void springsCallbacksWaitForTheEndOfARollbackOnlyTransactionThatTheyJoined() throws Exception {
    begin();
    var callback =
        new TransactionSynchronization() {
          @Override
          public void afterCompletion(int status) {
            calls.add("spring " + status);
          }
        };
    APP.template(Propagation.REQUIRED)
        .executeWithoutResult(
            status -> {
              TransactionSynchronizationManager.registerSynchronization(callback);
              status.setRollbackOnly();
            });
    assertThat(calls).isEmpty();

    manager.rollback();

    assertThat(calls).containsExactly("spring " + TransactionSynchronization.STATUS_ROLLED_BACK);
  }

  @Test
  void aTransactionThatIsOverRefusesEveryChange() throws Exception {
    Transaction over = begin();
    manager.commit();

    assertAllIllegal(
        over::setRollbackOnly,
        over::commit,
        over::rollback,
        () -> over.registerSynchronization(noting("late")),
        () -> over.enlistResource(null),
        () -> over.delistResource(null, XAResource.TMSUCCESS));
    assertThat(over.getStatus()).isEqualTo(STATUS_COMMITTED);
  }

  @Test
  void interposedSynchronizationsRunInsideTheOthersAlsoInARequest() {
    ThrowingCallable work =
        () -> {
          Transaction transaction = begin();
          registry().registerInterposedSynchronization(noting("interposed"));
          transaction.registerSynchronization(
              noting("first", () -> transaction.registerSynchronization(noting("second"))));
          manager.commit();
        };
    List<String> order =
        List.of(
            "before first",
            "before second",
            "before interposed",
            "after interposed " + STATUS_COMMITTED,
            "after first " + STATUS_COMMITTED,
            "after second " + STATUS_COMMITTED);

    run(work);
    assertThat(calls).isEqualTo(order);

    calls.clear();
    APP.once()
        .execute(
            name,
            () -> {
              run(work);
              assertThat(calls).isEqualTo(order.subList(0, 3));
            });
    assertThat(calls).isEqualTo(order);
  }

  @Test
  void eachTransactionHasItsOwnKeyResourcesAndMarkInTheRegistry() throws Exception {
    TransactionSynchronizationRegistry registry = registry();
    begin();
    Object key = registry.getTransactionKey();
    registry.putResource("kept", "replaced");
    registry.putResource("kept", "outer");
    registry.putResource("empty", null);
    Transaction outer = manager.suspend();

    begin();
    assertThat(registry.getTransactionKey()).isNotNull().isNotEqualTo(key);
    assertThat(registry.getResource("kept")).isNull();
    registry.setRollbackOnly();
    assertThat(registry.getRollbackOnly()).isTrue();
    assertThat(registry.getTransactionStatus()).isEqualTo(STATUS_MARKED_ROLLBACK);
    manager.rollback();

    manager.resume(outer);
    assertThat(registry.getTransactionKey()).isEqualTo(key);
    assertThat(registry.getResource("kept")).isEqualTo("outer");
    assertThat(registry.getRollbackOnly()).isFalse();
    assertThat(registry.getTransactionStatus()).isEqualTo(STATUS_ACTIVE);
    assertThatNullPointerException().isThrownBy(() -> registry.getResource(null));
    assertThatNullPointerException().isThrownBy(() -> registry.putResource(null, ""));
  }

  @Test
  void outsideATransactionTheRegistryHasNoKeyAndRefusesTheRest() {
    TransactionSynchronizationRegistry registry = registry();

    assertThat(registry.getTransactionKey()).isNull();
    assertThat(registry.getTransactionStatus()).isEqualTo(STATUS_NO_TRANSACTION);
    assertAllIllegal(
        registry::setRollbackOnly,
        registry::getRollbackOnly,
        () -> registry.getResource(""),
        () -> registry.putResource("", ""),
        () -> registry.registerInterposedSynchronization(noting("none")));
  }

  @Test
  void aSuspendedTransactionRunsItsSynchronizationsInItsOwnContext() throws Exception {
    begin().registerSynchronization(noting("writer", () -> markBoth(name)));
    Transaction suspended = manager.suspend();
    Transaction other = begin();

    suspended.commit();

    assertThat(marksInBoth(name)).containsExactly(1, 1);
    assertThat(manager.getTransaction()).isSameAs(other);
  }

  @Test
  void workRejoinsItsRequestOnceASuspendedTransactionHasEnded() {
    Runnable handler =
        () -> {
          run(
              () -> {
                begin();
                manager.suspend().rollback();
              });
          markBoth(name);
          TwoDatabases.fail();
        };

    assertThatThrownBy(() -> APP.once().execute(name, handler))
        .hasCauseInstanceOf(ArithmeticException.class);
    assertThat(marksInBoth(name)).containsExactly(0, 0);
  }

  @Test
  void aThreadIsFreedOfATransactionThatAnotherThreadHasEnded() throws Exception {
    for (ThrowingCallable end : List.<ThrowingCallable>of(manager::commit, manager::rollback)) {
      Transaction transaction = begin();
      CompletableFuture.runAsync(() -> run(transaction::rollback)).join();

      assertThatIllegalStateException().isThrownBy(end);
      assertThat(manager.getStatus()).isEqualTo(STATUS_NO_TRANSACTION);
    }
  }

  @Test
  void aSynchronizationCannotEndItsTransaction() throws Exception {
    begin().registerSynchronization(noting("eager", () -> assertAllIllegal(manager::rollback)));
    markBoth(name);

    manager.commit();

    assertThat(calls).containsExactly("before eager", "after eager " + STATUS_COMMITTED);
    assertThat(marksInBoth(name)).containsExactly(1, 1);
  }

  @Test
  void resumeTakesWhateverSuspendReturnedAndNothingOfAnotherManager() throws Exception {
    manager.resume(manager.suspend());
    assertThat(manager.getStatus()).isEqualTo(STATUS_NO_TRANSACTION);

    var another = new ThreadTransactions(Optional::empty);
    another.begin();
    assertThatThrownBy(() -> manager.resume(another.suspend()))
        .isInstanceOf(InvalidTransactionException.class);
  }

  private Transaction begin() throws Exception {
    manager.begin();
    return manager.getTransaction();
  }

  private static TransactionSynchronizationRegistry registry() {
    return APP.bean(TransactionSynchronizationRegistry.class);
  }

  private static void run(ThrowingCallable work) {
    assertThatCode(work).doesNotThrowAnyException();
  }

  private static void assertAllIllegal(ThrowingCallable... all) {
    assertThat(all).allSatisfy(call -> assertThatIllegalStateException().isThrownBy(call));
  }

  private Synchronization noting(String label) {
    return noting(label, () -> {});
  }

  private Synchronization noting(String label, ThrowingCallable before) {
    return new Synchronization() {
      @Override
      public void beforeCompletion() {
        calls.add("before " + label);
        run(before);
      }

      @Override
      public void afterCompletion(int status) {
        calls.add("after " + label + " " + status);
      }
    };
  }
}
