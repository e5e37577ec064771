package dev.etx.verification.internal.soak;

import dev.etx.testbed.internal.cluster.BankCluster;
import dev.etx.testbed.internal.cluster.BankServer;
import dev.etx.testbed.internal.process.ChildProcess;
import dev.etx.testbed.internal.process.TestbedException;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** What a server's heap holds after a full collection, in bytes by class. */
record HeapHistogram(Map<String, Long> classes) {
  /**
   * Without these the collector would count dead objects that it leaves as filler, and would hide a
   * leak by dropping the soft caches of the start-up between two measurements.
   */
  static final List<String> JVM_OPTIONS =
      List.of("-XX:MarkSweepAlwaysCompactCount=1", "-XX:SoftRefLRUPolicyMSPerMB=100000000");

  private static final Pattern ROW = Pattern.compile("(?m)^ *\\d+: +\\d+ +(\\d+) +(\\S+)");

  static HeapHistogram of(BankCluster cluster, BankServer server) {
    String jcmd = Path.of(System.getProperty("java.home"), "bin", "jcmd").toString();
    String pid = Long.toString(server.process().handle().pid());
    ChildProcess histogram =
        cluster.workspace().launch("jcmd", List.of(jcmd, pid, "GC.class_histogram"), Map.of());
    histogram.awaitSuccess();
    return parse(histogram.output());
  }

  static HeapHistogram parse(String histogram) {
    var classes = new HashMap<String, Long>();
    ROW.matcher(histogram)
        .results()
        .forEach(row -> classes.merge(row.group(2), Long.parseLong(row.group(1)), Long::sum));
    if (classes.isEmpty()) {
      throw new TestbedException("jcmd gave no class histogram, but: " + histogram.strip());
    }
    return new HeapHistogram(classes);
  }

  long bytes() {
    return classes.values().stream().mapToLong(Long::longValue).sum();
  }

  /** 0.1 is a tenth more than there was. */
  double growthSince(HeapHistogram earlier) {
    return (double) (bytes() - earlier.bytes()) / earlier.bytes();
  }

  /** The classes that gained the most bytes, which is where to look for a leak. */
  List<String> gainersSince(HeapHistogram earlier) {
    var gains = new HashMap<>(classes);
    gains.replaceAll((name, bytes) -> bytes - earlier.classes.getOrDefault(name, 0L));
    return gains.entrySet().stream()
        .sorted(Map.Entry.comparingByValue(Comparator.reverseOrder()))
        .limit(5)
        .map(gain -> "%s %+d KiB".formatted(gain.getKey(), gain.getValue() / 1024))
        .toList();
  }
}
