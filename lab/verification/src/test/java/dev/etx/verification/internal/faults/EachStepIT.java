package dev.etx.verification.internal.faults;

import dev.etx.testbed.internal.cluster.ClusterBuilder;
import dev.etx.testbed.internal.cluster.TransferStep;
import dev.etx.testbed.internal.database.DatabaseKind;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Each kind of fault at each step of an attempt, in a transaction over H2 and PostgreSQL. */
@Tag("full")
class EachStepIT extends ClusterSuite {
  @Override
  ClusterBuilder describe(ClusterBuilder builder) {
    return builder.databases(DatabaseKind.H2, DatabaseKind.POSTGRESQL);
  }

  @ParameterizedTest
  @EnumSource
  void killedOwnersLastSqlArrivesLateAndChangesNothing(TransferStep step) {
    Stopped stopped = stopAt(step);

    owner.kill();
    stopped.breakpoint().release();

    complete(stopped.transfer(), others);
  }

  @ParameterizedTest
  @EnumSource
  void frozenOwnerWakesAfterTheOthersHaveAnswered(TransferStep step) {
    Stopped stopped = stopAt(step);

    owner.freeze();

    complete(stopped.transfer(), others);
    stopped.breakpoint().release();
    owner.thaw();
    stopped.reply().join();
  }

  @ParameterizedTest
  @EnumSource
  void ownerCutOffFromItsPeersGoesOnUsingTheDatabases(TransferStep step) {
    Stopped stopped = stopAt(step);

    cutOffOwner();
    stopped.breakpoint().release();

    complete(stopped.transfer(), others);
    stopped.reply().join();
  }

  @ParameterizedTest
  @EnumSource
  void killedDatabaseKeepsNoLockInTheOther(TransferStep step) {
    Stopped stopped = stopAt(step);

    cluster.west().server().kill();
    stopped.breakpoint().release();

    awaitNoLockOn(EAST);
  }

  @ParameterizedTest
  @EnumSource
  void homeKilledWithTheOwnerKeepsNoLockInTheOther(TransferStep step) {
    Stopped stopped = stopAt(step);

    cluster.east().server().kill();
    owner.kill();
    stopped.breakpoint().sever();

    awaitNoLockOn(WEST);
  }
}
