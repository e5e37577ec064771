package dev.etx.dbserver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.h2.api.ErrorCode;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(value = 5, unit = TimeUnit.MINUTES)
class ServingTest {
  @TempDir static Path directory;
  private static ServerProcess server;

  @BeforeAll
  static void start() throws Exception {
    Files.writeString(directory.resolve("private.txt"), "private");
    server = new ServerProcess(directory.resolve("data"), "east", "west");
  }

  @AfterAll
  static void stop() {
    server.close();
  }

  @Test
  void showsThatItSyncs() throws Exception {
    try (Session session = server.connect("east").run("SET WRITE_DELAY 500")) {
      assertThat(session.column("SELECT DATABASE_PATH()").get(0)).startsWith("synced:");
    }
  }

  @ParameterizedTest
  @CsvSource({"etx,wrong", "sa,''"})
  void needsThePassword(String user, String password) {
    assertThatThrownBy(() -> DriverManager.getConnection(server.url("east"), user, password))
        .hasMessageContaining("Wrong user name or password");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "north",
        "mem:north",
        "./north",
        "DIR/north",
        "DIR/data/east",
        "north;FORBID_CREATION=FALSE"
      })
  void servesOnlyTheNamedDatabases(String name) {
    assertThatThrownBy(() -> server.connect(name.replace("DIR", directory.toString())))
        .isInstanceOfSatisfying(
            SQLException.class,
            e -> assertThat(e.getErrorCode()).isEqualTo(ErrorCode.REMOTE_DATABASE_NOT_FOUND_1));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT FILE_READ('DIR/private.txt')",
        "SELECT FILE_READ('file:DIR/private.txt')",
        "SELECT FILE_READ('synced:DIR/private.txt')",
        "SELECT FILE_READ('retry:DIR/private.txt')",
        "SELECT FILE_READ('DIR/data/dbserver.tmp/../../private.txt')",
        "SELECT FILE_READ('synced:DIR/data/west.mv.db')",
        "SELECT FILE_WRITE(X'00', 'DIR/private.txt')",
        "SCRIPT TO 'synced:DIR/private.txt'",
        "CALL CSVWRITE('DIR/made.csv', 'SELECT 1')",
        "BACKUP TO 'DIR/made.zip'",
        "CREATE LINKED TABLE l('', 'jdbc:h2:DIR/made', 'sa', '', 't')",
        "CREATE ALIAS a AS 'int a() { return 1; }'",
        "CREATE ALIAS a FOR 'java.lang.System.lineSeparator'"
      })
  void sqlReachesNoFileAndRunsNoJava(String sql) throws Exception {
    try (Session session = server.connect("east")) {
      assertThatThrownBy(() -> session.run(sql.replace("DIR", directory.toString())))
          .hasStackTraceContaining(
              sql.contains(" FOR ") ? "Access to the class" : "not supported: \"dbserver");
    }
    assertThat(directory.toFile().list()).containsExactlyInAnyOrder("data", "private.txt");
    assertThat(directory.resolve("private.txt")).hasContent("private");
  }

  @Test
  void largeResultsAndValuesStillWork() throws Exception {
    try (Session session = server.connect("west;MAX_MEMORY_ROWS=100")) {
      assertThat(session.column("SELECT DISTINCT X FROM SYSTEM_RANGE(1, 2000) ORDER BY -X"))
          .hasSize(2000);
      session.run("CREATE TABLE large(content BLOB)");
      byte[] content = new byte[3 << 20];
      new Random(1).nextBytes(content);
      try (var insert = session.connection().prepareStatement("INSERT INTO large VALUES (?)");
          var select = session.connection().prepareStatement("SELECT content FROM large")) {
        insert.setBinaryStream(1, new ByteArrayInputStream(content));
        insert.execute();
        ResultSet rows = select.executeQuery();
        rows.next();
        assertThat(rows.getBytes(1)).isEqualTo(content);
      }
    }
  }

  @Test
  void repeatedQuerySeesBranchThatAnotherSessionCommitted() throws Exception {
    try (Session reader = server.connect("east").run("CREATE TABLE receipt(id INT PRIMARY KEY)");
        Session finisher = server.connect("east")) {
      server.connect("east").prepare("cached", "INSERT INTO receipt VALUES (1)");
      assertThat(reader.column("SELECT id FROM receipt")).isEmpty();
      finisher.run("COMMIT TRANSACTION \"cached\"");
      assertThat(reader.column("SELECT id FROM receipt")).containsExactly("1");
    }
  }

  @Test
  void endedSessionLosesItsLocksAndKeepsItsPreparedBranch() throws Exception {
    try (Session cleaner =
        server.connect("west;LOCK_TIMEOUT=60000").run("CREATE TABLE held(id INT PRIMARY KEY)")) {
      Session working = server.connect("west;AUTOCOMMIT=FALSE").run("INSERT INTO held VALUES (1)");
      Session prepared = server.connect("west");
      List<Long> ids =
          List.of(working.number("SELECT SESSION_ID()"), prepared.number("SELECT SESSION_ID()"));
      prepared.prepare("kept", "INSERT INTO held VALUES (2)");
      for (long id : ids) {
        while (cleaner.column("SELECT ETX_END_SESSION(" + id + ")").contains("TRUE")) {
          Thread.onSpinWait();
        }
      }
      cleaner.run("INSERT INTO held VALUES (1)", "COMMIT TRANSACTION \"kept\"");
      assertThat(cleaner.column("SELECT id FROM held")).containsExactly("1", "2");
      assertThatThrownBy(() -> working.run("COMMIT")).isInstanceOf(SQLException.class);
    }
  }

  @Test
  void badStartNamesTheCauseAndTheFix() throws Exception {
    String data = directory.resolve("data").toString();
    String port = Integer.toString(server.port());
    assertFails("Set ETX_DB_PASSWORD", "", "--dir", data, "--database", "east");
    assertFails("is not a name", "p", "--dir", data, "--database", "../east");
    assertFails("another --port", "p", "--dir", data, "--database", "east", "--port", port);
    assertFails("Stop the other dbserver", "p", "--dir", data, "--database", "east", "--port", "0");
  }

  @Test
  void fileWithoutItsJournalAndAPublicPasswordAreWarnedOf(@TempDir Path copy) throws Exception {
    try (var first = new ServerProcess(copy, "east")) {
      first.stop();
      assertThat(first.errors()).isEmpty();
    }
    Files.delete(copy.resolve("east.journal"));
    // The wrong password ends it after both warnings.
    String[] args = {"--dir", copy.toString(), "--database", "east", "--port", "0"};
    assertThat(ServerProcess.fail("dev-only-database-password", args).output())
        .contains("east.mv.db came without east.journal", "development default");
  }

  private static void assertFails(String fix, String password, String... args) throws Exception {
    ServerProcess.Failure failure = ServerProcess.fail(password, args);
    assertThat(failure.status()).isOne();
    assertThat(failure.output()).contains(fix).hasLineCount(1);
  }
}
