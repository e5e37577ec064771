package dev.etx.demo.internal.transfers;

import dev.etx.testbed.internal.cluster.BankCluster;
import dev.etx.testbed.internal.cluster.BankServer;
import dev.etx.testbed.internal.cluster.PreparedBranchCatcher;
import dev.etx.testbed.internal.database.TestDatabase;
import dev.etx.testbed.internal.process.Await;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Arrays;
import java.util.Base64;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;

/**
 * A server killed while the databases listed prepared branches of its own.
 *
 * @param atNanos just before the signal, on the clock of {@link System#nanoTime}
 * @param freedMillis from then until none of them was listed; empty if they stayed
 */
record ServerKill(
    List<PreparedBranchCatcher.Caught> branches, long atNanos, Optional<Long> freedMillis) {
  private static final Duration PATIENCE = Duration.ofSeconds(60);

  /** Where an attempt's id, which starts with its request's, begins in a decoded branch name. */
  private static final int ATTEMPT_OFFSET = 10;

  /**
   * What became of a request that was caught.
   *
   * @param kept the dead server's attempt committed; otherwise a later one did
   */
  record Fate(String key, boolean kept) {}

  /** Empty if the victim was never seen with a branch prepared. It is then left running. */
  static Optional<ServerKill> midCommit(BankCluster cluster, BankServer victim)
      throws SQLException {
    try (Connection east = cluster.east().connectAsAdmin();
        Connection west = cluster.west().connectAsAdmin()) {
      List<PreparedBranchCatcher.Caught> caught =
          PreparedBranchCatcher.freezeWhilePrepared(cluster, victim, PATIENCE);
      if (caught.isEmpty()) {
        return Optional.empty();
      }
      List<String> names = caught.stream().map(PreparedBranchCatcher.Caught::branch).toList();
      long at = System.nanoTime();
      victim.kill();
      boolean freed =
          Await.within(
              PATIENCE,
              () -> isFree(cluster.east(), east, names) && isFree(cluster.west(), west, names));
      long millis = Duration.ofNanos(System.nanoTime() - at).toMillis();
      return Optional.of(
          new ServerKill(caught, at, freed ? Optional.of(millis) : Optional.empty()));
    }
  }

  /** Reads the home's receipts, once the clients have their answers. */
  List<Fate> fates(TestDatabase home) throws SQLException {
    var fates = new LinkedHashSet<Fate>();
    String query = "SELECT request_key, attempt FROM etx_receipt WHERE request_id = ?";
    try (Connection connection = home.connect();
        PreparedStatement select = connection.prepareStatement(query)) {
      for (PreparedBranchCatcher.Caught caught : branches) {
        byte[] name = Base64.getUrlDecoder().decode(caught.branch().split("_", 2)[1]);
        byte[] attempt = Arrays.copyOfRange(name, ATTEMPT_OFFSET, name.length);
        select.setBytes(1, Arrays.copyOf(attempt, 2 * Long.BYTES));
        try (ResultSet receipt = select.executeQuery()) {
          if (receipt.next()) {
            fates.add(new Fate(receipt.getString(1), Arrays.equals(attempt, receipt.getBytes(2))));
          }
        }
      }
    }
    return List.copyOf(fates);
  }

  private static boolean isFree(TestDatabase database, Connection admin, List<String> names) {
    try {
      return Collections.disjoint(database.preparedBranches(admin), names);
    } catch (SQLException e) {
      throw new IllegalStateException("Could not list the prepared branches of " + database, e);
    }
  }
}
