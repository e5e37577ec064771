package dev.etx.etcd.internal.contract;

import static dev.etx.etcd.internal.contract.Server.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.consensus.internal.backend.ConsensusBackend;
import dev.etx.consensus.internal.member.HeartbeatTiming;
import dev.etx.consensus.internal.transport.PeerSettings;
import dev.etx.testbed.internal.process.Workspace;
import java.net.InetSocketAddress;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

/** Whole members with their usual heartbeats and limits, two of which have one name. */
@Tag("full")
@ExtendWith(OutputCaptureExtension.class)
class TwinMembersTest {
  @Test
  void logAndHealthDetailsNameBothAddresses(CapturedOutput log) {
    try (Workspace workspace = Workspace.temporary()) {
      String atA = "127.0.0.1:" + workspace.reservePort();
      String atB = "127.0.0.1:" + workspace.reservePort();
      String atTwin = "127.0.0.1:" + workspace.reservePort();
      String members = "a=" + atA + ",b=" + atB;
      try (Server a = server("a", members, atA);
          Server b = server("b", members, atB);
          Server twin = server("b", members, atTwin)) {
        eventually("a warning", () -> log.getAll().contains("the member name 'b', at"));
        assertThat(log.getAll().lines().filter(line -> line.contains("Two live processes")))
            .allSatisfy(line -> assertThat(line).contains(atB, atTwin));
        eventually("the peer's details", () -> a.links().get("b").contains(atTwin));
        eventually("one twin's details", () -> b.links().get("a").contains(atTwin));
        eventually("the other's details", () -> twin.links().get("a").contains(atB));
      }
    }
  }

  private static Server server(String name, String members, String address) {
    InetSocketAddress bind = PeerSettings.parseAddress("etx.bind", address);
    var peers =
        new PeerSettings("twins", name, PeerSettings.parseMembers(members), "secret", bind, null);
    return new Server(new ConsensusBackend(name, peers, HeartbeatTiming.DEFAULT));
  }
}
