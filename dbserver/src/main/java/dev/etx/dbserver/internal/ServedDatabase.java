package dev.etx.dbserver.internal;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.h2.api.ErrorCode;
import org.h2.engine.Database;
import org.h2.engine.SessionLocal;
import org.h2.jdbc.JdbcConnection;
import org.h2.mvstore.tx.Transaction;
import org.h2.mvstore.tx.TransactionStore;

/**
 * One database, open for the life of the process. It is never closed the way H2 would: every start
 * is a recovery, so that path is always tested and no shutdown can touch a prepared branch.
 */
final class ServedDatabase {
  private static final String USER = "etx";

  /** Old versions that a slow reader may still be looking at, and whose space is not yet reused. */
  private static final int VERSIONS_KEPT = 256;

  private static final String SETTINGS =
      ";WRITE_DELAY=0;DB_CLOSE_DELAY=-1;DB_CLOSE_ON_EXIT=FALSE"
          // H2 waits for the operating system to write old chunks out, which the journal has done.
          + ";RETENTION_TIME=0"
          // A branch committed by another session does not invalidate H2's cached results.
          + ";OPTIMIZE_REUSE_RESULTS=0"
          // The trace file has no bound, and would hold the values of failed statements.
          + ";TRACE_LEVEL_FILE=0";

  private final String name;
  private final String path;
  private final RequestGate gate = new RequestGate();
  private final DurabilityBarrier durability;

  private ServedDatabase(String name, String path, Database database, JournaledFile file) {
    this.name = name;
    this.path = path;
    durability = new DurabilityBarrier(database, file, gate);
  }

  static ServedDatabase open(DataDirectory directory, String name, String password)
      throws StartException {
    String path = SyncedPath.SCHEME + ":" + directory.resolve(name);
    AtomicBoolean serving = new AtomicBoolean();
    Runnable onClose =
        () -> {
          if (serving.get()) {
            halt(name, "H2 closed it, after SHUTDOWN or a failure");
          }
        };
    try {
      warnOfMissingJournal(directory, name);
      JournaledFile file =
          JournaledFile.recover(
              directory.open(name + ".mv.db"), directory.open(name + ".journal"), onClose);
      SyncedPath.offer(directory.resolve(name + ".mv.db"), file);
      ServedDatabase served = new ServedDatabase(name, path, start(path, password), file);
      serving.set(true);
      served.awaitSynced();
      return served;
    } catch (SQLException e) {
      if (e.getErrorCode() == ErrorCode.WRONG_USER_OR_PASSWORD) {
        throw new StartException(
            name
                + " was made with another password. Give that one in ETX_DB_PASSWORD or --password-file.",
            e);
      }
      throw new StartException("cannot open " + name + ": " + e.getMessage(), e);
    } catch (IOException e) {
      throw new StartException("cannot open " + name + ": " + e.getMessage(), e);
    }
  }

  /** No refusal, since an embedded H2's file has no journal and is whole. */
  private static void warnOfMissingJournal(DataDirectory directory, String name)
      throws IOException {
    Path file = directory.resolve(name + ".mv.db");
    Path journal = directory.resolve(name + ".journal");
    if (Files.exists(file) && Files.size(file) > 0 && Files.notExists(journal)) {
      System.err.println(
          ("dbserver: %s.mv.db came without %1$s.journal. If it is from a dbserver that was running"
                  + " or had crashed, commits are missing: stop, and restore both files together.")
              .formatted(name));
    }
  }

  private static Database start(String path, String password) throws SQLException {
    try (var connection =
            new JdbcConnection("jdbc:h2:" + path + SETTINGS, null, USER, password, false);
        var statement = connection.createStatement()) {
      Database database = ((SessionLocal) connection.getSession()).getDatabase();
      database.getStore().getMvStore().setVersionsToKeep(VERSIONS_KEPT);
      repairPreparedNames(database);
      Confinement.confine(database, statement);
      statement.execute(EndSession.DEFINITION);
      statement.execute(DetachBranch.DEFINITION);
      return database;
    }
  }

  /**
   * H2 keeps a recovered branch's name after finishing it. After the next crash it would take
   * whichever transaction had the same slot for that branch, prepared.
   */
  private static void repairPreparedNames(Database database) {
    TransactionStore transactions = database.getStore().getTransactionStore();
    H2Internals.preparedNames(transactions).clear();
    for (Transaction transaction : transactions.getOpenTransactions()) {
      if (transaction.getStatus() == Transaction.STATUS_PREPARED) {
        transaction.setName(transaction.getName());
      }
    }
  }

  /** The name under which H2 knows this database. */
  String path() {
    return path;
  }

  RequestGate gate() {
    return gate;
  }

  void awaitSynced() {
    try {
      durability.awaitSynced();
    } catch (IOException | InterruptedException | RuntimeException e) {
      halt(name, e.toString());
    }
  }

  void finish() {
    try {
      durability.finish();
    } catch (IOException | InterruptedException | RuntimeException e) {
      halt(name, e.toString());
    }
  }

  /** After a failed sync nobody knows what the disk holds, and only a recovery finds out. */
  private static void halt(String name, String cause) {
    System.err.println(
        "dbserver: stopping, because "
            + name
            + " can no longer be written: "
            + cause
            + ". Check the disk and start again; nothing acknowledged is lost.");
    Runtime.getRuntime().halt(1);
  }
}
