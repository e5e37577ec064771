package dev.etx.bench.internal.measure;

import dev.etx.bench.internal.report.BenchmarkReport;
import dev.etx.bench.internal.report.ReportPanel;
import dev.etx.bench.internal.report.RoundSamples;
import dev.etx.consensus.internal.transport.PeerSettings;
import dev.etx.testbed.internal.process.Await;
import dev.etx.testbed.internal.process.Workspace;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Three members in this JVM that do nothing but write registers, over TCP on loopback. */
record RegisterWrites(BenchmarkPlan plan, BenchmarkReport report) {
  private static final int IN_FLIGHT_PER_MEMBER = 32;
  private static final int WARM_UP_ROUNDS = 3;

  void run() {
    List<RegisterWriter> voters = new ArrayList<>();
    try (Workspace ports = Workspace.temporary()) {
      Map<String, InetSocketAddress> members = new LinkedHashMap<>();
      List.of("a", "b", "c").forEach(m -> members.put(m, Workspace.address(ports.reservePort())));
      String secret = Workspace.secret();
      for (String name : members.keySet()) {
        voters.add(
            new RegisterWriter(new PeerSettings("bench", name, members, secret, null, null)));
      }
      Await.until("the members to meet", () -> voters.stream().allMatch(RegisterWriter::seesAll));
      voters.forEach(voter -> voter.keepWriting(IN_FLIGHT_PER_MEMBER));
      List<Double> rates =
          Stream.generate(() -> rate(voters)).limit(WARM_UP_ROUNDS + plan.rounds()).toList();
      report.add(
          ReportPanel.REGISTERS,
          "3 members, " + IN_FLIGHT_PER_MEMBER + " writes in flight from each",
          "register_writes_per_second",
          new RoundSamples(rates.subList(WARM_UP_ROUNDS, rates.size())));
    } finally {
      voters.forEach(RegisterWriter::close);
    }
  }

  private double rate(List<RegisterWriter> voters) {
    long start = System.nanoTime();
    long before = voters.stream().mapToLong(RegisterWriter::written).sum();
    Await.pause(plan.slice());
    long after = voters.stream().mapToLong(RegisterWriter::written).sum();
    return (after - before) * 1e9 / (System.nanoTime() - start);
  }
}
