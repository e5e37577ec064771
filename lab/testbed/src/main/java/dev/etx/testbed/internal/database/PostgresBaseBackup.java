package dev.etx.testbed.internal.database;

import dev.etx.testbed.internal.process.TestbedException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Set;

/** Copies a running PostgreSQL for a standby. The embedded binaries have no pg_basebackup. */
final class PostgresBaseBackup {
  private static final Set<String> LEFT_EMPTY = Set.of("pg_wal", "pg_dynshmem", "pg_stat_tmp");
  private static final int RENAMED_FUNCTIONS_IN = 15;

  private PostgresBaseBackup() {}

  static void take(DatabaseServer primary, Path target, String settings) {
    try (Connection admin = primary.connect("postgres", DatabaseEngine.ADMIN)) {
      boolean renamed = admin.getMetaData().getDatabaseMajorVersion() >= RENAMED_FUNCTIONS_IN;
      String start =
          renamed ? "pg_backup_start('etx', true)" : "pg_start_backup('etx', true, false)";
      String stop = renamed ? "pg_backup_stop(false)" : "pg_stop_backup(false, false)";
      PlainSql.execute(admin, List.of("SELECT " + start));
      copy(primary.site().data(), target);
      String label = PlainSql.column(admin, "SELECT labelfile FROM " + stop, 1).get(0);
      Files.writeString(target.resolve("backup_label"), label);
      Files.delete(target.resolve("postmaster.pid"));
      Files.createFile(target.resolve("standby.signal"));
      Files.writeString(
          target.resolve("postgresql.auto.conf"), settings, StandardOpenOption.APPEND);
    } catch (IOException | SQLException e) {
      throw new TestbedException("could not copy " + primary.site().name() + " for a standby", e);
    }
  }

  private static void copy(Path from, Path to) throws IOException {
    try {
      if (!Files.isDirectory(from)) {
        Files.copy(from, to);
        return;
      }
      Files.createDirectory(
          to, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
      if (!LEFT_EMPTY.contains(from.getFileName().toString())) {
        try (var entries = Files.newDirectoryStream(from)) {
          for (Path entry : entries) {
            copy(entry, to.resolve(entry.getFileName()));
          }
        }
      }
    } catch (NoSuchFileException expected) {
      // The server has removed it meanwhile, and its log tells the standby so.
    }
  }
}
