package dev.etx.verification.internal.chaos.audit;

import dev.etx.testbed.internal.etcd.EtcdCluster;
import dev.etx.testbed.internal.process.Await;
import dev.etx.verification.internal.chaos.audit.AuditViolation.Property;
import java.time.Duration;
import java.util.List;
import java.util.regex.Pattern;

/**
 * Every key in an etcd that only the bank uses.
 *
 * @param revision how many writes etcd has taken, plus one
 */
public record EtcdKeys(List<String> keys, long revision) {
  private static final Duration TO_DRAIN = Duration.ofSeconds(90);
  private static final int SHOWN = 10;

  /** What stands for a server, and not for any work. The last part is its incarnation. */
  private static final Pattern SERVER_KEY =
      Pattern.compile(".*/v1/(live|issuer|closed|gate|note)/\\p{XDigit}{16}");

  public static EtcdKeys read(EtcdCluster etcd) {
    return new EtcdKeys(etcd.keys(""), etcd.revision());
  }

  /** Reads the keys once this many idle servers have tidied up, or have had ample time to. */
  public static EtcdKeys readWhenDrained(EtcdCluster etcd, int servers) {
    Await.within(TO_DRAIN, () -> read(etcd).violations(servers).isEmpty());
    return read(etcd);
  }

  /** The incarnations that hold a lease. */
  public List<String> live() {
    return keys.stream()
        .filter(key -> SERVER_KEY.matcher(key).matches() && key.contains("/v1/live/"))
        .map(EtcdKeys::lastPart)
        .toList();
  }

  /** Registers, and whatever stands for an incarnation that has ended. */
  public List<String> leftOver() {
    List<String> live = live();
    return keys.stream()
        .filter(key -> !SERVER_KEY.matcher(key).matches() || !live.contains(lastPart(key)))
        .toList();
  }

  /** What is wrong with these keys, for this many idle servers. */
  public List<AuditViolation> violations(int servers) {
    List<String> left = leftOver();
    if (!left.isEmpty()) {
      List<String> first = left.stream().limit(SHOWN).toList();
      return List.of(
          new AuditViolation(Property.ETCD, left.size() + " keys are left, such as " + first));
    }
    return live().size() == servers
        ? List.of()
        : List.of(
            new AuditViolation(Property.ETCD, servers + " servers hold the leases " + live()));
  }

  private static String lastPart(String key) {
    return key.substring(key.lastIndexOf('/') + 1);
  }
}
