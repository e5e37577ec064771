package dev.etx.testbed.internal.cluster;

import dev.etx.testbed.internal.database.DatabaseKind;
import dev.etx.testbed.internal.database.TestDatabase;
import dev.etx.testbed.internal.process.Await;
import dev.etx.testbed.internal.process.TestbedException;
import dev.etx.testbed.internal.proxy.ConnectionTrap;
import dev.etx.testbed.internal.proxy.TcpProxy;
import java.time.Duration;
import java.util.List;

/**
 * Stops one server's attempt at one transfer at an exact step, by holding up its SQL in the
 * proxies. The server runs unchanged, and its other attempts go on.
 *
 * <p>Set it, send the transfer to that server alone, and {@link #await} it. The owner takes a held
 * connection for a slow one: left alone for long enough, the attempt times out.
 */
public final class Breakpoint {
  private final TransferStep step;
  private final List<ConnectionTrap> traps;

  private Breakpoint(TransferStep step, ConnectionTrap... traps) {
    this.step = step;
    this.traps = List.of(traps);
  }

  /**
   * Arms the proxies of a {@linkplain ClusterBuilder#proxied proxied} cluster.
   *
   * @param reference of a transfer between east and west; ASCII, and part of no other's
   */
  public static Breakpoint set(
      BankCluster cluster, BankServer owner, TransferStep step, String reference) {
    var east = new Wire(cluster, owner, cluster.east(), reference);
    var west = new Wire(cluster, owner, cluster.west(), reference);
    // The other database is stopped just after its part, which is how that is known to be done.
    return switch (step) {
      case COMPUTING -> new Breakpoint(step, west.proxy().holdRequest(reference));
      case PREPARING -> new Breakpoint(step, east.afterPrepare(), west.beforePrepare());
      case PREPARED -> new Breakpoint(step, east.afterPrepare(), west.afterPrepare());
      case DECIDED -> new Breakpoint(step, east.beforeCommit(), west.beforeCommit());
      case EAST_COMMITTED -> new Breakpoint(step, east.afterCommit(), west.beforeCommit());
      case WEST_COMMITTED -> new Breakpoint(step, east.beforeCommit(), west.afterCommit());
      case COMMITTED -> new Breakpoint(step, east.afterCommit(), west.afterCommit());
    };
  }

  public boolean isReachedWithin(Duration limit) {
    return Await.within(limit, () -> traps.stream().allMatch(ConnectionTrap::isHolding));
  }

  public void await() {
    if (!isReachedWithin(Await.PATIENCE)) {
      throw new TestbedException("the transfer never came to the step " + step);
    }
  }

  /** Lets the attempt go on. If its owner is dead, its last SQL arrives late. */
  public void release() {
    traps.forEach(ConnectionTrap::release);
  }

  /** Drops what was held and closes those connections, as if the owner had never sent it. */
  public void sever() {
    traps.forEach(ConnectionTrap::sever);
  }

  /** The connection that carries the transfer's branch is the one its reference passes through. */
  private record Wire(TcpProxy proxy, DatabaseKind kind, String reference) {
    Wire(BankCluster cluster, BankServer owner, TestDatabase database, String reference) {
      this(cluster.links().between(owner, database), database.server().kind(), reference);
    }

    ConnectionTrap beforePrepare() {
      return proxy.holdRequest(reference, prepareVerb());
    }

    /** H2 sends a statement's text in one request, and the order to run it in the next. */
    ConnectionTrap afterPrepare() {
      return proxy.holdReply(isH2() ? 1 : 0, reference, prepareVerb());
    }

    /** H2's commit has no text, but for the first on a connection, so it is found by counting. */
    ConnectionTrap beforeCommit() {
      return isH2()
          ? proxy.holdRequest(2, reference, prepareVerb())
          : proxy.holdRequest(reference, prepareVerb(), "COMMIT");
    }

    /** In H2 this is the commit's own reply, or else that of the switch to auto-commit after it. */
    ConnectionTrap afterCommit() {
      return isH2()
          ? proxy.holdReply(3, reference, prepareVerb())
          : proxy.holdReply(0, reference, prepareVerb(), "COMMIT");
    }

    private String prepareVerb() {
      return switch (kind) {
        case H2, STOCK_H2 -> "PREPARE COMMIT";
        case POSTGRESQL -> "PREPARE TRANSACTION";
        case MARIADB, MYSQL -> "XA PREPARE";
      };
    }

    private boolean isH2() {
      return kind == DatabaseKind.H2 || kind == DatabaseKind.STOCK_H2;
    }
  }
}
