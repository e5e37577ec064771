package dev.etx.appserver.internal.jdbc;

import static dev.etx.appserver.internal.jdbc.Blocking.fault;
import static org.assertj.core.api.Assertions.assertThat;

import com.zaxxer.hikari.HikariConfig;
import dev.etx.appserver.internal.jdbc.dialect.DurabilityMode;
import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.DatabaseFault;
import dev.etx.appserver.internal.model.Verdict;
import dev.etx.testbed.internal.proxy.TcpProxy;
import java.sql.SQLException;
import java.time.Duration;
import org.junit.jupiter.api.Test;

/** A database that dies, or a network that goes silent. */
interface OutageContract {
  Scene scene();

  @Test
  default void killedDatabaseIsDownAndComesBackWithAllItAcknowledged() throws SQLException {
    Life owner = scene().life();
    Life gone = scene().life();
    Attempt inDoubt = owner.attempt();
    Attempt committed = owner.attempt();
    int account = scene().account();
    gone.awaitService();
    gone.close();
    Life barred = scene().life();
    owner.fence(barred.incarnation);
    owner.deposit(committed, account).commitOnePhase(Life.atHome(committed));
    JdbcBranch branch = owner.prepare(inDoubt, account);

    scene().server.kill();
    assertThat(fault(branch::commit)).isEqualTo(DatabaseFault.TRANSIENT);
    assertThat(owner.fault()).contains(DatabaseFault.DOWN);
    assertThat(fault(() -> owner.database.openBranch(owner.attempt())))
        .isEqualTo(DatabaseFault.DOWN);
    Life latecomer = scene().life();
    assertThat(latecomer.database.check()).isFalse();
    assertThat(latecomer.database.setupFailure()).isEmpty();

    scene().server.restart();
    owner.awaitService();
    latecomer.awaitService();
    assertThat(owner.receipt(committed)).isPresent();
    assertThat(owner.prepared()).containsExactly(inDoubt);
    assertThat(barred.database.check()).isFalse();
    latecomer.finish(inDoubt, Verdict.COMMIT);
    assertThat(scene().balance(account)).isEqualTo(2);

    // The ids of the sessions that died now belong to others, who must come to no harm.
    JdbcBranch bystander = latecomer.deposit(latecomer.attempt(), account);
    owner.evict(gone);
    bystander.commitWithoutReceipt();
  }

  @Test
  default void sessionOfAConnectionThatWentSilentIsEndedInTheDatabase() throws Exception {
    int account = scene().account();
    try (TcpProxy proxy = TcpProxy.to(scene().server.port())) {
      HikariConfig pool = Scene.pool(scene().east);
      pool.setJdbcUrl(scene().east.urlThrough(proxy.port()));
      Duration lock = Duration.ofSeconds(1);
      var settings =
          new DatabaseSettings(
              "east", "p", pool, lock, lock.multipliedBy(2), true, DurabilityMode.CHECKED, 0);
      Life owner = scene().life(scene().layout(), settings);
      Life other = scene().life();
      other.awaitService();
      owner.awaitService();
      Attempt attempt = owner.attempt();
      JdbcBranch branch = owner.deposit(attempt, account);

      proxy.holdRequest("INSERT INTO", "etx_receipt");
      assertThat(fault(() -> branch.prepare(Life.atHome(attempt))))
          .isEqualTo(DatabaseFault.TRANSIENT);

      // The database never hears of the close, so only ending the session frees this lock.
      other.deposit(other.attempt(), account).commitWithoutReceipt();
    }
    assertThat(scene().balance(account)).isOne();
  }
}
