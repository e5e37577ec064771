package dev.etx.consensus.internal.transport;

import dev.etx.appserver.internal.register.Incarnation;
import java.net.InetSocketAddress;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What is wrong between this process and one member, in an operator's words, for the log and the
 * health details. Runs on the event loop, but any thread may read it.
 */
final class LinkHealth {
  private final String self;
  private final String member;
  private final String address;
  private final TransportLimits limits;
  private final RateLimitedWarnings warnings;
  private final TwinDetector detector;
  private long absentTicks;
  private int ownTwinsTicksLeft;

  /** The processes with this one's name, as the member has reported them. */
  private volatile Set<String> ownTwins = Set.of();

  /** Why a connection dialled to the member was given up, unless one has succeeded since. */
  private volatile @Nullable String refusal;

  LinkHealth(
      String self,
      String member,
      InetSocketAddress address,
      TransportLimits limits,
      RateLimitedWarnings warnings) {
    this.self = self;
    this.member = member;
    this.address = PeerSettings.show(address);
    this.limits = limits;
    this.warnings = warnings;
    detector = new TwinDetector(limits.patienceTicks());
  }

  /** The addresses of the processes that have the member's name, if there are two. */
  Set<String> twins() {
    return detector.twins();
  }

  String status(boolean connected) {
    return twinsProblem()
        .or(this::ownTwinsProblem)
        .or(() -> Optional.ofNullable(connected ? "connected" : refusal))
        .orElse("unreachable at " + address);
  }

  void dialRefused(String reason) {
    refusal = reason;
  }

  void authenticated(PeerConnection connection, PeerIdentity theirs) {
    absentTicks = 0;
    if (connection.dialled() != null) {
      refusal = null;
    }
    ownTwins = theirs.twins();
    ownTwinsTicksLeft = limits.patienceTicks();
    ownTwinsProblem().ifPresent(line -> warnings.warn("own twins", line));
  }

  void heard(Incarnation from, PeerConnection connection) {
    detector.heard(from, connection);
  }

  void tick(boolean connected) {
    detector.tick();
    twinsProblem().ifPresent(line -> warnings.warn("twins of " + member, line));
    if (ownTwinsTicksLeft > 0 && --ownTwinsTicksLeft == 0) {
      ownTwins = Set.of();
    }
    // A refusal has its own warning, which names the cause.
    if (!connected && refusal == null && ++absentTicks == limits.absenceTicks()) {
      warnings.warn(
          "absence of " + member,
          ("Out of touch with member %s for %d s: nothing answers at %s, and it has not dialled this"
                  + " server. Start it. If it runs, check the network, and that etx.members has its"
                  + " present address here or this server's there.")
              .formatted(member, absentTicks * limits.tickMillis() / 1000, address));
    }
  }

  private Optional<String> twinsProblem() {
    return describe("the member name '" + member + "'", detector.twins());
  }

  private Optional<String> ownTwinsProblem() {
    return describe("this server's name '" + self + "', as seen by " + member, ownTwins);
  }

  private static Optional<String> describe(String name, Set<String> addresses) {
    return addresses.isEmpty()
        ? Optional.empty()
        : Optional.of(
            "Two live processes have %s, at %s. Stop one, or give each its own etx.member."
                .formatted(name, String.join(" and ", addresses)));
  }
}
