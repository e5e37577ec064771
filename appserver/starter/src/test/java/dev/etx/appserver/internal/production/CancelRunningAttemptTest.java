package dev.etx.appserver.internal.production;

import static dev.etx.appserver.internal.production.Checks.eventually;
import static dev.etx.appserver.internal.production.Checks.eventuallyAll;
import static dev.etx.appserver.internal.production.Client.CANCELLED;
import static dev.etx.testbed.internal.database.DatabaseKind.H2;
import static dev.etx.testbed.internal.database.DatabaseKind.MARIADB;
import static dev.etx.testbed.internal.database.DatabaseKind.POSTGRESQL;
import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.boot.fixture.Application;
import dev.etx.testbed.internal.process.Workspace;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The deadline is twelve hours away here, so only the cancel can free the rows. */
@Tag("full")
class CancelRunningAttemptTest {
  private static final int STALLS = 6;

  @AutoClose private final Workspace workspace = Workspace.temporary();
  private final Bank bank =
      new Bank(SharedDatabases.of(POSTGRESQL), SharedDatabases.of(MARIADB), SharedDatabases.of(H2));
  private final List<Stall> stalls = new ArrayList<>();

  @AfterEach
  void release() throws SQLException {
    for (Stall stall : stalls) {
      stall.close();
    }
  }

  @Test
  void aCancelOnTheSameServerEndsTheSessions() throws SQLException {
    try (var server = WebApplication.start(Stall.patient(bank.server(STALLS + 1))).awaitReady()) {
      stalls.addAll(Stall.everywhere(bank));
      assertCancelEndsTheSessions(server, server);
    }
  }

  @Test
  void aCancelOnAnotherMemberEndsTheSessions() throws SQLException {
    List<Application.Builder> members = bank.members(workspace, "a", "b");
    try (var owner = WebApplication.start(Stall.patient(members.get(0)));
        var other = WebApplication.start(members.get(1))) {
      stalls.add(Stall.inJavaCode(bank));
      assertCancelEndsTheSessions(owner.awaitReady(), other.awaitReady());
    }
  }

  @Test
  void aCancelOnAnUnlistedReplicaEndsTheSessionsOfAServerWhosePoolsAreFull() throws SQLException {
    try (var owner = WebApplication.start(Stall.patient(bank.server(STALLS))).awaitReady();
        var other = WebApplication.start(bank.server()).awaitReady()) {
      stalls.addAll(Stall.everywhere(bank));
      assertCancelEndsTheSessions(owner, other);
    }
  }

  @Test
  void aCancelledWaitForALockInH2EndsAtTheLockTimeout() throws SQLException {
    try (var server = WebApplication.start(bank.server().with("etx.lock-timeout", "4s"))) {
      stalls.add(Stall.inLockWait(bank, Bank.NORTH));
      assertCancelEndsTheSessions(server.awaitReady(), server);
    }
  }

  private void assertCancelEndsTheSessions(Application owner, Application canceller)
      throws SQLException {
    List<StuckRequest> stuck =
        stalls.stream().map(stall -> new StuckRequest(owner, bank, stall)).toList();
    stalls.forEach(Stall::awaitStuck);
    assertThat(stuck).noneMatch(request -> request.account().isFree());

    for (StuckRequest request : stuck) {
      assertThat(new Client(canceller).cancel(request.account())).contains(CANCELLED);
    }

    eventuallyAll("the rows are free", stuck, request -> request.account().isFree());
    Account next = bank.open();
    eventually("the owner has a free slot", () -> next.tryToPay(owner));
    for (StuckRequest request : stuck) {
      assertThat(request.resume()).as("%s", request).contains(CANCELLED);
      assertThat(request.account().balances()).as("%s", request).containsOnly(0);
    }
  }
}
