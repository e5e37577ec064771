package dev.etx.testbed.internal.cluster;

import dev.etx.testbed.internal.database.TestDatabase;
import dev.etx.testbed.internal.process.Await;
import dev.etx.testbed.internal.process.TestbedException;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Catches a busy server with a branch prepared. It needs no proxy: it freezes and looks. */
public final class PreparedBranchCatcher {
  private static final String BRANCH_PREFIX = "etx1_";
  private static final int OWNER_OFFSET = 35;

  /** For SQL that left the server before it froze. Far below the time that gets it suspected. */
  private static final Duration SETTLE = Duration.ofMillis(30);

  private static final Duration BETWEEN_TRIES = Duration.ofMillis(40);

  /** A prepared branch, and the database that lists it. */
  public record Caught(TestDatabase database, String branch) {}

  private PreparedBranchCatcher() {}

  /**
   * Freezes the server at a moment when it owns prepared branches, and returns them. The caller
   * then kills or thaws it. If there is no such moment in time, it runs on and the list is empty.
   */
  public static List<Caught> freezeWhilePrepared(
      BankCluster cluster, BankServer victim, Duration limit) {
    long deadline = System.nanoTime() + limit.toNanos();
    try (Connection east = cluster.east().connectAsAdmin();
        Connection west = cluster.west().connectAsAdmin()) {
      while (System.nanoTime() - deadline < 0) {
        Set<String> owners = victim.incarnations();
        victim.freeze();
        var caught = new ArrayList<Caught>();
        try {
          Await.pause(SETTLE);
          List<Caught> inEast = owned(cluster.east(), east, owners);
          List<Caught> inWest = owned(cluster.west(), west, owners);
          caught.addAll(inEast);
          caught.addAll(inWest);
        } finally {
          if (caught.isEmpty()) {
            victim.thaw();
          }
        }
        if (!caught.isEmpty()) {
          return caught;
        }
        Await.pause(BETWEEN_TRIES);
      }
      return List.of();
    } catch (SQLException e) {
      throw new TestbedException("could not list the prepared branches", e);
    }
  }

  /** The incarnation that a branch's name gives as its owner, unless the branch is not Etx's. */
  public static Optional<String> ownerOf(String branch) {
    return votersOf(branch).stream().findFirst();
  }

  /** The incarnations that a branch's name lists, its owner first. None if it is not Etx's. */
  public static List<String> votersOf(String branch) {
    if (!branch.matches(BRANCH_PREFIX + "[\\w-]{58,}")) {
      return List.of();
    }
    byte[] id = Base64.getUrlDecoder().decode(branch.substring(BRANCH_PREFIX.length()));
    var voters = new ArrayList<String>();
    for (int at = OWNER_OFFSET; at + Long.BYTES <= id.length; at += Long.BYTES) {
      voters.add(HexFormat.of().formatHex(id, at, at + Long.BYTES));
    }
    return voters;
  }

  private static List<Caught> owned(TestDatabase database, Connection admin, Set<String> owners)
      throws SQLException {
    return database.preparedBranches(admin).stream()
        .filter(branch -> ownerOf(branch).filter(owners::contains).isPresent())
        .map(branch -> new Caught(database, branch))
        .toList();
  }
}
