package dev.etx.etcd.internal.contract;

import dev.etx.appserver.internal.spi.RegisterBackend;
import dev.etx.consensus.internal.backend.ConsensusBackend;
import dev.etx.consensus.internal.member.HeartbeatTiming;
import dev.etx.consensus.internal.transport.PeerSettings;
import dev.etx.testbed.internal.process.Workspace;
import java.net.InetSocketAddress;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterAll;

class ConsensusRegistersTest extends RegisterContract {
  private final Workspace workspace = Workspace.temporary();
  private final Map<String, InetSocketAddress> members =
      PeerSettings.parseMembers(
          NAMES.stream()
              .map(name -> name + "=127.0.0.1:" + workspace.reservePort())
              .collect(Collectors.joining(",")));

  @Override
  @AfterAll
  void stopThree() {
    try (workspace) {
      super.stopThree();
    }
  }

  @Override
  RegisterBackend backend(String name) {
    var peers = new PeerSettings("contract", name, members, "a secret for this test", null, null);
    return new ConsensusBackend(name, peers, HeartbeatTiming.DEFAULT);
  }
}
