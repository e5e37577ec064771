package dev.etx.testbed.internal.process;

import java.io.IOException;
import java.net.DatagramSocket;
import java.net.ServerSocket;
import java.util.concurrent.ThreadLocalRandom;

/**
 * A loopback TCP port that stays free while its server restarts.
 *
 * <p>It lies below the ephemeral range, so no outgoing connection takes it. Other testbeds keep off
 * it because the UDP port of the same number is held: a machine-wide lock that dies with this JVM.
 */
record ReservedPort(int number, DatagramSocket claim) {
  private static final int FIRST = 12_000;
  private static final int EPHEMERAL = 32_768;
  private static final int TRIES = 200;

  static ReservedPort reserve() {
    IOException last = new IOException("no port was tried");
    for (int i = 0; i < TRIES; i++) {
      try {
        return claim(ThreadLocalRandom.current().nextInt(FIRST, EPHEMERAL));
      } catch (IOException taken) {
        last = taken;
      }
    }
    throw new TestbedException("found no free port on " + Workspace.HOST, last);
  }

  private static ReservedPort claim(int number) throws IOException {
    var address = Workspace.address(number);
    var claim = new DatagramSocket(address);
    try (var probe = new ServerSocket()) {
      probe.bind(address);
      return new ReservedPort(number, claim);
    } catch (IOException e) {
      claim.close();
      throw e;
    }
  }
}
