package dev.etx.dbserver.internal;

import java.nio.file.Path;
import java.sql.SQLException;
import org.h2.jdbc.JdbcConnection;
import org.h2.store.fs.FilePath;

/** One database, open for the life of the process. */
record ServedDatabase(String path) {
  static ServedDatabase open(Path directory, String name, String password) throws StartException {
    FilePath.register(new SyncedPath());
    String path = SyncedPath.SCHEME + ":" + directory.toAbsolutePath().resolve(name);
    String settings =
        ";WRITE_DELAY=0;RETENTION_TIME=0;DB_CLOSE_DELAY=-1;DB_CLOSE_ON_EXIT=FALSE"
            + ";OPTIMIZE_REUSE_RESULTS=0";
    try (var connection =
            new JdbcConnection("jdbc:h2:" + path + settings, null, "etx", password, false);
        var statement = connection.createStatement()) {
      statement.execute(EndSession.DEFINITION);
      statement.execute(DetachBranch.DEFINITION);
    } catch (SQLException e) {
      throw new StartException("cannot open " + name + ": " + e.getMessage(), e);
    }
    return new ServedDatabase(path);
  }
}
