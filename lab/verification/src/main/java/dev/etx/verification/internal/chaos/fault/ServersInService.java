package dev.etx.verification.internal.chaos.fault;

import dev.etx.testbed.internal.cluster.BankCluster;
import dev.etx.testbed.internal.cluster.BankServer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;

/**
 * Which of a cluster's servers are in service. Clients know all the addresses, as they would behind
 * a balancer that is slow to learn. With no list an address is all that a server shares with the
 * last one to use it.
 */
public final class ServersInService {
  /** The most servers of a fleet with no list. */
  public static final int MOST = 6;

  private final BankCluster cluster;
  private final List<BankServer> serving = new ArrayList<>();
  private final Deque<BankServer> spare;
  private final SortedSet<Integer> sizes = new TreeSet<>();

  /** Takes a cluster none of whose servers has been started. */
  public ServersInService(BankCluster cluster) {
    this.cluster = cluster;
    this.spare = new ArrayDeque<>(cluster.servers());
  }

  /** Starts servers, or stops the oldest gracefully, and waits until this many are ready. */
  public void resize(int size) {
    List<BankServer> leaving = serving().subList(0, Math.max(0, serving.size() - size));
    leaving.forEach(BankServer::terminate);
    leaving.forEach(server -> server.process().awaitExit());
    dismiss(leaving);
    growTo(size);
    awaitReady();
  }

  /** Oldest first. One that a fault has killed stays here until it is dismissed. */
  public List<BankServer> serving() {
    return List.copyOf(serving);
  }

  /** Each number of processes that has been seen running with all of them ready. */
  public List<Integer> sizes() {
    return List.copyOf(sizes);
  }

  /** Does not wait for the newcomers. */
  void growTo(int size) {
    while (serving.size() < size) {
      BankServer newcomer = spare.remove();
      serving.add(newcomer);
      newcomer.start();
    }
  }

  /** Takes servers that have ended out of service. */
  void dismiss(List<BankServer> gone) {
    serving.removeAll(gone);
    spare.addAll(gone);
  }

  /** Starts those in service that are dead, and waits until all are ready. */
  void revive() {
    serving.stream().filter(server -> !server.isAlive()).forEach(BankServer::start);
    awaitReady();
  }

  void awaitReady() {
    serving.forEach(BankServer::awaitReady);
    sizes.add((int) cluster.servers().stream().filter(BankServer::isAlive).count());
  }
}
