package dev.etx.testbed.internal.database;

import dev.etx.testbed.internal.process.Await;
import dev.etx.testbed.internal.process.Workspace;
import dev.etx.testbed.internal.proxy.TcpProxy;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A PostgreSQL or MariaDB primary, its read-only standby, and an address that follows the primary.
 * The URL of {@link #database} leads through that address.
 *
 * <p>A fail-over is {@code primary().kill()} or {@link #demote}, then {@link #promote}. After
 * {@link #addStandby} it can happen again.
 */
public final class ReplicatedPair implements DatabaseEndpoint, AutoCloseable {
  private final DatabaseSetup setup;
  private final StandbyControl replicator;
  private final ReplicationMode replication;
  private final Workspace workspace;
  private final boolean ownsWorkspace;
  private final TcpProxy address;
  private final TcpProxy link;
  private final List<DatabaseServer> formerPrimaries = new ArrayList<>();
  private volatile DatabaseServer primary;
  private volatile @Nullable DatabaseServer standby;

  ReplicatedPair(
      DatabaseSetup setup,
      StandbyControl replicator,
      ReplicationMode replication,
      DatabaseServer primary,
      boolean ownsWorkspace) {
    this.setup = setup;
    this.replicator = replicator;
    this.replication = replication;
    this.primary = primary;
    this.workspace = primary.site().workspace();
    this.ownsWorkspace = ownsWorkspace;
    this.address = TcpProxy.to(primary.port());
    this.link = TcpProxy.to(primary.port());
    workspace.beforeClosing(address::close);
    workspace.beforeClosing(link::close);
  }

  public DatabaseServer primary() {
    return primary;
  }

  /** Running or not. There is none between {@link #promote} and {@link #addStandby}. */
  public DatabaseServer standby() {
    DatabaseServer current = standby;
    if (current == null) {
      throw new IllegalStateException("the standby was promoted. Call addStandby() for a new one.");
    }
    return current;
  }

  public boolean hasStandby() {
    return standby != null;
  }

  @Override
  public DatabaseServer server() {
    return primary;
  }

  @Override
  public int port() {
    return address.port();
  }

  /** The address that moves to each new primary. Open connections stay with the old one. */
  public TcpProxy address() {
    return address;
  }

  /** Carries the standby's connection to the primary. Cut it to cut the standby off. */
  public TcpProxy replicationLink() {
    return link;
  }

  /** A URL that lists the primary's own port and then the standby's, with no options. */
  public String urlOfBoth(String database) {
    String first = Workspace.HOST + ":" + primary.port();
    String second = Workspace.HOST + ":" + standby().port();
    return primary.database(database).url().replace(first, first + "," + second);
  }

  /** The standby keeps all that it has received. */
  public void stopStandby() {
    replicator.stop(standby());
  }

  /** Returns when it accepts connections, whether or not it reaches the primary. */
  public void startStandby() {
    standby().restart();
  }

  /** The standby goes on receiving and acknowledging, but its readers see nothing new. */
  public void pauseReplay() {
    replicator.pauseReplay(standby());
  }

  public void resumeReplay() {
    replicator.resumeReplay(standby());
  }

  /** Waits until the standby's readers see all that the primary has written so far. */
  public void awaitReplay() {
    replicator.awaitReplay(primary, standby());
  }

  /** How many of the primary's sessions wait for the standby to acknowledge a commit. */
  public int waitingSessions() {
    return replicator.waitingSessions(primary).size();
  }

  /** Ends those sessions, which leaves their commits visible and unreplicated. Says how many. */
  public int endWaitingSessions() {
    List<String> sessions = replicator.waitingSessions(primary);
    sessions.forEach(id -> replicator.endSession(primary, id));
    return sessions.size();
  }

  /** Cancels only their statements, which then report success. */
  public void cancelWaits() {
    replicator.waitingSessions(primary).forEach(id -> replicator.cancelStatement(primary, id));
  }

  /**
   * Turns the primary read-only. It keeps its sessions, and the address until {@link #promote}. In
   * PostgreSQL this is {@code default_transaction_read_only}, so an open transaction may still
   * write, and a prepared one may be finished.
   */
  public void demote() {
    replicator.demote(primary);
  }

  /**
   * Makes the standby the primary, with what it has received so far, and moves the address to it.
   * Starts it if it is stopped. Its commits wait for no one until {@link #addStandby}.
   *
   * @return the old primary, left as it was, but with no standby
   */
  public synchronized DatabaseServer promote() {
    DatabaseServer promoted = standby();
    link.cut();
    if (!promoted.isAlive()) {
      promoted.restart();
    }
    replicator.promote(promoted);
    DatabaseServer old = primary;
    formerPrimaries.add(old);
    primary = promoted;
    standby = null;
    address.moveTo(promoted.port());
    return old;
  }

  /**
   * Ends and deletes the old primary, and makes a new standby while the primary goes on serving.
   * Returns when the standby has caught up, and commits wait for it if they are to.
   */
  public synchronized void addStandby() {
    if (hasStandby()) {
      throw new IllegalStateException("there is a standby already");
    }
    formerPrimaries.forEach(DatabaseServer::discard);
    formerPrimaries.clear();
    link.moveTo(primary.port());
    link.heal();
    DatabaseServer added = setup.create(workspace, false, primary.password(), primary.names());
    replicator.startStandby(primary, added, link.port());
    Await.until("the standby to stream", () -> replicator.isStreaming(primary));
    if (replication == ReplicationMode.SYNCHRONOUS) {
      replicator.requireStandby(primary);
    }
    replicator.awaitReplay(primary, added);
    standby = added;
  }

  /** Makes a standby if there is none, and otherwise starts it and heals its link. */
  public synchronized void repairStandby() {
    if (!hasStandby()) {
      addStandby();
      return;
    }
    link.heal();
    if (!standby().isAlive()) {
      startStandby();
    }
  }

  @Override
  public synchronized void close() {
    if (ownsWorkspace) {
      workspace.close();
      return;
    }
    address.close();
    link.close();
    formerPrimaries.forEach(DatabaseServer::close);
    primary.close();
    if (hasStandby()) {
      standby().close();
    }
  }
}
