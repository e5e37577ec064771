package dev.etx.testbed.internal.database;

import dev.etx.testbed.internal.process.Await;
import dev.etx.testbed.internal.process.TestbedException;
import dev.etx.testbed.internal.process.Workspace;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/** Replication of the binary log. A new replica replays all of it, from the first statement. */
final class MariaDbReplicator implements StandbyControl {
  private static final int NO_SUCH_THREAD = 1094;
  private static final String SESSIONS = "SELECT id FROM information_schema.processlist WHERE ";

  @Override
  public Map<String, String> settings() {
    return Map.of(
        "log-bin", "binlog",
        "sync-binlog", "1",
        "log-slave-updates", "ON",
        "relay-log", "relay",
        "rpl-semi-sync-slave-enabled", "ON",
        // A reused thread would wait for the replica to have its last session's prepare, and hang
        // an
        // administrator's query while the replica is down.
        "thread-cache-size", "0",
        // After this time the primary would stop waiting for its replica.
        "rpl-semi-sync-master-timeout", Long.toString(Duration.ofDays(1).toMillis()));
  }

  /** By file and position: with GTIDs, a replica that restarts drops what it has not replayed. */
  @Override
  public void startStandby(DatabaseServer primary, DatabaseServer standby, int port) {
    standby.site().settings().put("read_only", "ON");
    standby.engine().install();
    standby.restart();
    String source =
        """
        CHANGE MASTER TO MASTER_HOST = '%s', MASTER_PORT = %d, MASTER_USER = '%s',
          MASTER_PASSWORD = '%s', MASTER_USE_GTID = no, MASTER_SSL = 0, MASTER_CONNECT_RETRY = 1
        """
            .formatted(Workspace.HOST, port, DatabaseEngine.ADMIN, primary.password());
    standby.administer(List.of(source, "START SLAVE"));
  }

  @Override
  public void requireStandby(DatabaseServer primary) {
    set(primary, "rpl_semi_sync_master_enabled", "ON");
  }

  @Override
  public boolean isStreaming(DatabaseServer primary) {
    return !primary.ask(SESSIONS + "command = 'Binlog Dump'").isEmpty();
  }

  @Override
  public void awaitReplay(DatabaseServer primary, DatabaseServer standby) {
    String written = primary.ask("SELECT @@gtid_binlog_pos").get(0);
    String reached = "SELECT MASTER_GTID_WAIT('" + written + "', 1)";
    Await.until("the replica to reach " + written, () -> standby.ask(reached).contains("0"));
  }

  /** A replica's position in its relay log is exact only after a clean stop. */
  @Override
  public void stop(DatabaseServer standby) {
    standby.administer(List.of("SHUTDOWN"));
    Await.until("the replica to stop", () -> !standby.isAlive());
  }

  @Override
  public void pauseReplay(DatabaseServer standby) {
    standby.administer(List.of("STOP SLAVE SQL_THREAD"));
  }

  @Override
  public void resumeReplay(DatabaseServer standby) {
    standby.administer(List.of("START SLAVE SQL_THREAD"));
  }

  @Override
  public void promote(DatabaseServer standby) {
    standby.administer(List.of("STOP SLAVE", "START SLAVE SQL_THREAD"));
    String idle = SESSIONS + "state LIKE 'Slave has read all relay log%'";
    Await.until("the replica to replay its relay log", () -> !standby.ask(idle).isEmpty());
    standby.administer(List.of("STOP SLAVE", "RESET SLAVE ALL"));
    set(standby, "read_only", "OFF");
  }

  @Override
  public void demote(DatabaseServer primary) {
    set(primary, "read_only", "ON");
  }

  @Override
  public List<String> waitingSessions(DatabaseServer primary) {
    return primary.ask(SESSIONS + "state LIKE 'Waiting for semi-sync ACK%'");
  }

  @Override
  public void endSession(DatabaseServer server, String id) {
    kill(server, "CONNECTION", id);
  }

  @Override
  public void cancelStatement(DatabaseServer server, String id) {
    kill(server, "QUERY", id);
  }

  private static void kill(DatabaseServer server, String what, String id) {
    try (Connection admin = server.connect("mysql", DatabaseEngine.ADMIN)) {
      PlainSql.execute(admin, List.of("KILL " + what + " " + id));
    } catch (SQLException e) {
      if (e.getErrorCode() != NO_SUCH_THREAD) {
        throw new TestbedException("could not end session " + id, e);
      }
    }
  }

  /** For now and for every later start. */
  private static void set(DatabaseServer server, String name, String value) {
    server.site().settings().put(name, value);
    server.administer(List.of("SET GLOBAL " + name + " = " + value));
  }
}
