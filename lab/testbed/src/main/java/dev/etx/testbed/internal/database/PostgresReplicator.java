package dev.etx.testbed.internal.database;

import dev.etx.testbed.internal.process.Await;
import dev.etx.testbed.internal.process.Workspace;
import java.util.List;
import java.util.Map;

/** Streaming replication. */
final class PostgresReplicator implements StandbyControl {
  @Override
  public Map<String, String> settings() {
    return Map.of("wal_keep_size", "512MB", "wal_retrieve_retry_interval", "200ms");
  }

  @Override
  public void startStandby(DatabaseServer primary, DatabaseServer standby, int port) {
    String settings =
        """
        primary_conninfo = 'host=%s port=%d user=%s password=%s'
        synchronous_standby_names = ''
        """
            .formatted(Workspace.HOST, port, DatabaseEngine.ADMIN, primary.password());
    PostgresBaseBackup.take(primary, standby.site().data(), settings);
    standby.restart();
  }

  @Override
  public void requireStandby(DatabaseServer primary) {
    set(primary, "synchronous_standby_names", "*");
    await(primary, "SELECT 1 FROM pg_stat_replication WHERE sync_state = 'sync'");
  }

  @Override
  public boolean isStreaming(DatabaseServer primary) {
    return !primary.ask("SELECT 1 FROM pg_stat_replication WHERE state = 'streaming'").isEmpty();
  }

  @Override
  public void awaitReplay(DatabaseServer primary, DatabaseServer standby) {
    String written = primary.ask("SELECT pg_current_wal_flush_lsn()").get(0);
    await(standby, "SELECT 1 WHERE pg_last_wal_replay_lsn() >= '" + written + "'");
  }

  @Override
  public void stop(DatabaseServer standby) {
    standby.stop();
  }

  @Override
  public void pauseReplay(DatabaseServer standby) {
    standby.administer(List.of("SELECT pg_wal_replay_pause()"));
    await(standby, "SELECT 1 WHERE pg_get_wal_replay_pause_state() = 'paused'");
  }

  @Override
  public void resumeReplay(DatabaseServer standby) {
    standby.administer(List.of("SELECT pg_wal_replay_resume()"));
  }

  @Override
  public void promote(DatabaseServer standby) {
    standby.administer(List.of("SELECT pg_promote(wait => false)"));
    await(standby, "SELECT 1 WHERE NOT pg_is_in_recovery()");
  }

  @Override
  public void demote(DatabaseServer primary) {
    set(primary, "default_transaction_read_only", "on");
  }

  @Override
  public List<String> waitingSessions(DatabaseServer primary) {
    return primary.ask("SELECT pid FROM pg_stat_activity WHERE wait_event = 'SyncRep'");
  }

  @Override
  public void endSession(DatabaseServer server, String id) {
    server.administer(List.of("SELECT pg_terminate_backend(" + id + ")"));
    await(server, "SELECT 1 WHERE " + id + " NOT IN (SELECT pid FROM pg_stat_activity)");
  }

  @Override
  public void cancelStatement(DatabaseServer server, String id) {
    server.administer(List.of("SELECT pg_cancel_backend(" + id + ")"));
  }

  /** A new session has the value only after the postmaster has signalled all the others. */
  private static void set(DatabaseServer server, String name, String value) {
    server.administer(
        List.of("ALTER SYSTEM SET " + name + " = '" + value + "'", "SELECT pg_reload_conf()"));
    await(server, "SELECT 1 WHERE current_setting('" + name + "') = '" + value + "'");
  }

  private static void await(DatabaseServer server, String query) {
    Await.until("a row from " + query, () -> !server.ask(query).isEmpty());
  }
}
