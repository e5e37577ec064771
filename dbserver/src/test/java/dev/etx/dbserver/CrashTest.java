package dev.etx.dbserver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(value = 10, unit = TimeUnit.MINUTES)
class CrashTest {
  @TempDir Path directory;

  @Test
  void acknowledgedStepsSurviveKillAndShutdown() throws Exception {
    try (var server = new ServerProcess(directory, "east")) {
      Session admin =
          server.connect("east;WRITE_DELAY=60000").run("CREATE TABLE t(id INT PRIMARY KEY)");
      for (int id = 1; id <= 4; id++) {
        server.connect("east").prepare("b" + id, "INSERT INTO t VALUES (" + id + ")");
      }
      admin.run(
          "COMMIT TRANSACTION \"b1\"", "ROLLBACK TRANSACTION \"b2\"", "INSERT INTO t VALUES (5)");
      server.kill();
      server.start();
      assertThat(server.connect("east").inDoubt()).containsExactly("b3", "b4");
      assertThat(server.connect("east").column("SELECT id FROM t")).containsExactly("1", "5");

      server.connect("east").prepare("b6", "INSERT INTO t VALUES (6)");
      server.connect("east").run("COMMIT TRANSACTION \"b3\"");
      // Some of these get the slot of the recovered branch that has just been committed.
      for (int id = 10; id < 20; id++) {
        server.connect("east;AUTOCOMMIT=FALSE").run("INSERT INTO t VALUES (" + id + ")");
      }
      server.stop();
      Files.delete(directory.resolve("east.journal"));
      server.start();
      Session later = server.connect("east");
      assertThat(later.inDoubt()).containsExactly("b4", "b6");
      later.run("COMMIT TRANSACTION \"b4\"", "COMMIT TRANSACTION \"b6\"");
      assertThat(later.column("SELECT id FROM t")).containsExactly("1", "3", "4", "5", "6");

      assertThatThrownBy(() -> later.run("SHUTDOWN IMMEDIATELY", "SELECT 1"))
          .isInstanceOf(SQLException.class);
      assertThat(server.awaitExit()).isOne();
      assertThat(server.errors()).contains("east can no longer be written");

      String[] args = {"--port", "0", "--dir", directory.toString(), "--database", "east"};
      assertThat(ServerProcess.fail("other", args).output()).contains("made with another password");
    }
  }

  /** {@code -Detx.kills=100} makes a long run of it. */
  @Test
  void killUnderLoadLosesNothingAndTearsNothing() throws Exception {
    try (var server = new ServerProcess(directory, "east")) {
      Transfers.createTables(server.connect("east"));
      Transfers transfers = new Transfers();
      for (int kill = Integer.getInteger("etx.kills", 2); kill > 0; kill--) {
        transfers.runUntilKilled(server, "east", 100);
        server.start();
        transfers.audit(server.connect("east"));
      }
    }
  }

  /** {@code -Detx.branches=100000} makes a long run of it. */
  @Test
  void filesStayBoundedAndCompactionKeepsBranchInDoubt() throws Exception {
    try (var server = new ServerProcess(directory, "east")) {
      Session session =
          server
              .connect("east")
              .run(
                  "CREATE TABLE t(id INT PRIMARY KEY, n INT, text VARCHAR)",
                  "INSERT INTO t SELECT X, 0, SPACE(200) FROM SYSTEM_RANGE(0, 999)");
      server.connect("east").prepare("old", "INSERT INTO t VALUES (-1, 0, '')");
      int branches = Integer.getInteger("etx.branches", 2000);
      long largest = 0;
      for (int i = 0; i < branches; i++) {
        session.prepare("b", "UPDATE t SET n = n + 1 WHERE id = " + i * 37 % 1000);
        session.run("COMMIT TRANSACTION \"b\"");
        largest = Math.max(largest, size("east.mv.db") + size("east.journal"));
      }
      System.out.println(branches + " branches: the files reached " + largest + " bytes");
      assertThat(largest).isLessThan(24 << 20);

      server.kill();
      server.start();
      Session later = server.connect("east").run("COMMIT TRANSACTION \"old\"");
      assertThat(later.number("SELECT COUNT(*) FROM t")).isEqualTo(1001);
      assertThat(later.number("SELECT SUM(n) FROM t")).isEqualTo(branches);
    }
  }

  private long size(String file) throws IOException {
    return Files.size(directory.resolve(file));
  }
}
