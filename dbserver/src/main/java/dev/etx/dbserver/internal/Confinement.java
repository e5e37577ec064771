package dev.etx.dbserver.internal;

import java.nio.file.Path;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import org.h2.engine.Database;
import org.h2.message.DbException;
import org.h2.server.TcpServer;
import org.h2.store.fs.FilePath;
import org.h2.util.SourceCompiler;

/**
 * Takes the host's files and Java code away from SQL. Finishing other sessions' branches needs an
 * H2 admin, and an admin could otherwise read, write and run anything. This stops mistakes, and is
 * no sandbox against someone who has the password.
 *
 * <p>Database files hold this class's name, so it never changes.
 */
public final class Confinement {
  private static final String ALLOWED_CLASSES = "h2.allowedClasses";

  private Confinement() {}

  /** Must run before H2 reads its system properties. */
  static void confineProcess(Path temporaryFiles) {
    String own =
        String.join(
            ",",
            EndSession.class.getName(),
            DetachBranch.class.getName(),
            Confinement.class.getName(),
            TcpServer.class.getName());
    String operators = System.getProperty(ALLOWED_CLASSES);
    System.setProperty(ALLOWED_CLASSES, operators == null ? own : own + "," + operators);
    FilePath.register(new SyncedPath());
    for (String scheme : List.of("file", "nio", "nioMapped", "async", "zip")) {
      FilePath.register(new TemporaryPath(scheme, temporaryFiles));
    }
    H2Internals.setDefaultFileSystem(new TemporaryPath("file", temporaryFiles));
  }

  static void confine(Database database, Statement statement) throws SQLException {
    SourceCompiler none =
        new SourceCompiler() {
          @Override
          public void setSource(String className, String source) {
            throw DbException.getUnsupportedException("dbserver compiles no source code");
          }
        };
    H2Internals.setCompiler(database, none);
    statement.execute("SET BUILTIN_ALIAS_OVERRIDE TRUE");
    statement.execute(
        "CREATE ALIAS IF NOT EXISTS PUBLIC.FILE_WRITE FOR '"
            + Confinement.class.getName()
            + ".fileWrite'");
  }

  /** Hides the one SQL function that goes around H2's file systems. */
  @SuppressWarnings("DoNotCallSuggester") // H2 calls it by reflection.
  public static long fileWrite(byte[] content, String file) {
    throw refusal(file);
  }

  static DbException refusal(String file) {
    return DbException.getUnsupportedException("dbserver opens no file for SQL: " + file);
  }
}
