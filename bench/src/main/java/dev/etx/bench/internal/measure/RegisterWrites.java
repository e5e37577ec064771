package dev.etx.bench.internal.measure;

import dev.etx.bench.internal.report.Panel;
import dev.etx.bench.internal.report.Report;
import dev.etx.bench.internal.report.Samples;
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
record RegisterWrites(Plan plan, Report report) {
  private static final int IN_FLIGHT_PER_MEMBER = 32;
  private static final int WARM_UP_ROUNDS = 3;

  void run() {
    List<Voter> voters = new ArrayList<>();
    try (Workspace ports = Workspace.temporary()) {
      Map<String, InetSocketAddress> members = new LinkedHashMap<>();
      List.of("a", "b", "c").forEach(m -> members.put(m, Workspace.address(ports.reservePort())));
      String secret = Workspace.secret();
      for (String name : members.keySet()) {
        voters.add(new Voter(new PeerSettings("bench", name, members, secret, null, null)));
      }
      Await.until("the members to meet", () -> voters.stream().allMatch(Voter::seesAll));
      voters.forEach(voter -> voter.keepWriting(IN_FLIGHT_PER_MEMBER));
      List<Double> rates =
          Stream.generate(() -> rate(voters)).limit(WARM_UP_ROUNDS + plan.rounds()).toList();
      report.add(
          Panel.REGISTERS,
          "3 members, " + IN_FLIGHT_PER_MEMBER + " writes in flight from each",
          "register_writes_per_second",
          new Samples(rates.subList(WARM_UP_ROUNDS, rates.size())));
    } finally {
      voters.forEach(Voter::close);
    }
  }

  private double rate(List<Voter> voters) {
    long start = System.nanoTime();
    long before = voters.stream().mapToLong(Voter::written).sum();
    Await.pause(plan.slice());
    long after = voters.stream().mapToLong(Voter::written).sum();
    return (after - before) * 1e9 / (System.nanoTime() - start);
  }
}
