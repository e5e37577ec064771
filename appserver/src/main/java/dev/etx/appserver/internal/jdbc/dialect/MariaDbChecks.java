package dev.etx.appserver.internal.jdbc.dialect;

import java.sql.DatabaseMetaData;
import java.sql.SQLException;
import java.util.Optional;

/** The settings that Etx needs of a MariaDB server. */
final class MariaDbChecks {
  /** The server's default, and room for the largest answer when escaping has doubled it. */
  private static final int PACKET_BYTES = 16 * 1024 * 1024;

  private MariaDbChecks() {}

  static Optional<Lack> lack(Sql sql, Needs needs) throws SQLException {
    DatabaseMetaData server = sql.connection().getMetaData();
    if (server.getDatabaseMajorVersion() * 100 + server.getDatabaseMinorVersion() < 1005) {
      return Optional.of(
          new Lack(
              "is a MariaDB that rolls back a prepared branch when its connection closes",
              "Upgrade to MariaDB 10.5 or later."));
    }
    if (sql.number("SELECT @@max_allowed_packet") < PACKET_BYTES) {
      return Optional.of(
          new Lack(
              "has a max_allowed_packet too small for a large answer",
              set("max_allowed_packet = " + PACKET_BYTES)));
    }
    if (needs.durable() && sql.number("SELECT @@innodb_flush_log_at_trx_commit IN (1, 3)") == 0) {
      return Optional.of(
          Lack.ofDurability(
              "innodb_flush_log_at_trx_commit is not 1",
              set("innodb_flush_log_at_trx_commit = 1")));
    }
    if (needs.durable() && sql.number("SELECT @@log_bin AND @@sync_binlog <> 1") == 1) {
      return Optional.of(
          Lack.ofDurability(
              "the binary log is on and sync_binlog is not 1", set("sync_binlog = 1")));
    }
    return Optional.empty();
  }

  private static String set(String assignment) {
    return "Run SET GLOBAL " + assignment + "; and put the same in the server's option file.";
  }
}
