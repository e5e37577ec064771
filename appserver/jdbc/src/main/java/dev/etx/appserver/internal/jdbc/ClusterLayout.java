package dev.etx.appserver.internal.jdbc;

import java.util.HashSet;
import java.util.List;
import java.util.regex.Pattern;

/**
 * A cluster's databases, as every member must see them.
 *
 * @param home the home of every request, unless homes are resolved
 * @param members how many are configured
 * @param twoPhase branches will be prepared: there are several databases, or one-phase is off
 * @param registers the value of etx.registers
 * @param resolvesHomes the application has a HomeResolver
 * @param retentionMillis how long this server promises to keep keys; 0 for a tool
 * @param established servers have stored it already, so it is checked and never written. A tool
 *     writes no register and looks up no key, so it is not held to the three above.
 */
public record ClusterLayout(
    String cluster,
    List<String> databases,
    String home,
    int members,
    boolean twoPhase,
    String registers,
    boolean resolvesHomes,
    long retentionMillis,
    boolean established) {
  /** Receipts list these names between commas. */
  private static final Pattern DATABASE = Pattern.compile("[A-Za-z0-9_.-]{1,64}");

  private static final Pattern CLUSTER = Pattern.compile("\\P{Cntrl}{1,255}");

  public ClusterLayout {
    databases = List.copyOf(databases);
    if (!CLUSTER.matcher(cluster).matches()) {
      throw new IllegalArgumentException("etx.cluster must be 1 to 255 printable characters");
    }
    for (String name : databases) {
      if (!DATABASE.matcher(name).matches()) {
        throw new IllegalArgumentException(
            "etx.databases." + name + ": a name is 1 to 64 letters, digits, '.', '-' or '_'");
      }
    }
    if (new HashSet<>(databases).size() < databases.size()) {
      throw new IllegalArgumentException("etx.databases names a database twice: " + databases);
    }
    if (!databases.contains(home)) {
      throw new IllegalArgumentException("etx.home is " + home + ", not one of " + databases);
    }
  }

  public ClusterLayout(
      String cluster, List<String> databases, String home, int members, boolean twoPhase) {
    this(cluster, databases, home, members, twoPhase, "consensus", false, 0, false);
  }

  public ClusterLayout withRegisters(String mode) {
    return new ClusterLayout(
        cluster,
        databases,
        home,
        members,
        twoPhase,
        mode,
        resolvesHomes,
        retentionMillis,
        established);
  }

  public ClusterLayout withRetention(long millis) {
    return new ClusterLayout(
        cluster, databases, home, members, twoPhase, registers, resolvesHomes, millis, established);
  }

  public ClusterLayout withResolvedHomes(boolean resolved) {
    return new ClusterLayout(
        cluster,
        databases,
        home,
        members,
        twoPhase,
        registers,
        resolved,
        retentionMillis,
        established);
  }

  /** For a tool, which must not take a mistyped name or a wrong URL for a new cluster. */
  public ClusterLayout asEstablished() {
    return new ClusterLayout(
        cluster, databases, home, members, twoPhase, registers, resolvesHomes, 0, true);
  }
}
