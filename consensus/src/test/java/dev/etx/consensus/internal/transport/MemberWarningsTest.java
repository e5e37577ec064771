package dev.etx.consensus.internal.transport;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.AppenderBase;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.consensus.internal.message.PeerMessage;
import dev.etx.consensus.internal.transport.RecordingPeer.Received;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;

/** What an operator is told of a name in use twice, an absent member or a public secret. */
class MemberWarningsTest {
  private static final TransportLimits QUICK = new TransportLimits(20, 50, 10, 50, 4, 1 << 20, 10);
  private static final TransportLimits PATIENT =
      new TransportLimits(20, 3000, 10, 50, 4, 1 << 20, 3000);
  private static final PeerMessage NOTE = Samples.ALL.get(9).message();
  private static final String TWINS = "Two live processes";

  private final Loopback loopback = new Loopback(List.of("a", "b"));
  private final List<String> log = new CopyOnWriteArrayList<>();
  private final ScheduledExecutorService heartbeats = Executors.newSingleThreadScheduledExecutor();

  @BeforeEach
  void readLog() {
    var logger = (Logger) LoggerFactory.getLogger(PeerTransport.class);
    var appender =
        new AppenderBase<ILoggingEvent>() {
          @Override
          protected void append(ILoggingEvent event) {
            log.add(event.getFormattedMessage());
          }
        };
    appender.start();
    logger.addAppender(appender);
    loopback.closeLater(() -> logger.detachAppender(appender));
  }

  @AfterEach
  void close() throws Exception {
    heartbeats.shutdownNow();
    loopback.close();
  }

  @Test
  void twinsAreNamedWithBothAddressesByTheirPeerAndByThemselvesUntilOneStops() throws Exception {
    InetSocketAddress other = loopback.freeAddress();
    RecordingPeer a = start(loopback.settings("a"), QUICK);
    RecordingPeer b = beating(start(loopback.settings("b"), QUICK), 1);
    RecordingPeer twin = beating(start(at("b", other), QUICK), 2);

    Loopback.await("three warnings", () -> lines(TWINS).size() >= 3);
    String[] words = {show(loopback.address("b")), show(other), "'b'", "etx.member"};
    assertThat(lines(TWINS)).allSatisfy(line -> assertThat(line).contains(words));
    Loopback.await("the peer's status", () -> a.transport.status("b").contains(show(other)));
    Loopback.await("a twin's status", () -> b.transport.status("a").contains(show(other)));

    twin.close();
    Loopback.await("the peer to recover", () -> a.transport.status("b").equals("connected"));
    Loopback.await("the twin to recover", () -> b.transport.status("a").equals("connected"));
    assertThat(lines(TWINS)).hasSize(3);
  }

  @Test
  void twinsAreNoticedWhenOneIsOnlyDialledAndTheOtherOnlyDials() throws Exception {
    InetSocketAddress other = loopback.freeAddress();
    start(loopback.settings("a"), QUICK);
    beating(start(withWrongAddressOf("a", loopback.settings("b")), QUICK), 1);
    beating(start(at("b", other), QUICK), 2);

    Loopback.await("a warning", () -> !lines(TWINS).isEmpty());
    assertThat(lines(TWINS).get(0)).contains(show(loopback.address("b")), show(other));
  }

  @Test
  void restartsNewHostsAndNewIncarnationsAreNoTwins() throws Exception {
    RecordingPeer a = start(loopback.settings("a"), PATIENT);
    long incarnation = 0;
    for (int life = 0; life < 8; life++) {
      InetSocketAddress address = life < 4 ? loopback.address("b") : loopback.freeAddress();
      try (RecordingPeer b = new RecordingPeer(at("b", address), PATIENT)) {
        b.awaitConnected("a");
        for (int i = 0; i < 3; i++) {
          speak(b, ++incarnation);
          awaitMessage(a, incarnation);
        }
      }
    }
    assertThat(lines(TWINS)).isEmpty();
  }

  @Test
  void lastWordsThatArriveAfterTheSuccessorsFirstAreNoTwins() throws Exception {
    RecordingPeer a = start(loopback.settings("a"), PATIENT);
    RecordingPeer old = start(withWrongAddressOf("a", loopback.settings("b")), PATIENT);
    RecordingPeer successor = start(at("b", loopback.freeAddress()), PATIENT);
    old.awaitConnected("a");
    successor.awaitConnected("a");
    for (int turn = 0; turn < 4; turn++) {
      speak(turn % 2 == 0 ? old : successor, turn % 2);
      awaitMessage(a, turn % 2);
    }
    old.close();
    for (int i = 0; i < 100; i++) {
      speak(successor, 1);
      awaitMessage(a, 1);
    }
    assertThat(lines(TWINS)).isEmpty();
  }

  @Test
  void membersThatHaveEachOthersOldAddressSaySoOnce() throws Exception {
    PeerSettings ofA = withWrongAddressOf("b", loopback.settings("a"));
    PeerSettings ofB = withWrongAddressOf("a", loopback.settings("b"));
    RecordingPeer a = start(ofA, QUICK);
    RecordingPeer b = start(ofB, QUICK);

    Loopback.await("both to warn", () -> lines("Out of touch").size() >= 2);
    String old = show(ofA.members().get("b"));
    assertThat(lines("Out of touch with member b"))
        .singleElement()
        .asString()
        .contains(old, "etx.members");
    assertThat(a.transport.status("b")).contains("unreachable", old);

    b.close();
    start(loopback.settings("b"), QUICK);
    Loopback.await("them to meet", () -> a.transport.status("b").equals("connected"));
  }

  @Test
  void developmentSecretIsWarnedOfAndNotRepeated() throws Exception {
    Map<String, InetSocketAddress> members = loopback.settings("a").members();
    start(loopback.settings("a"), PATIENT);
    assertThat(lines("etx.secret")).isEmpty();

    start(new PeerSettings("bank", "b", members, "dev-only-peer-secret", null, null), PATIENT);
    assertThat(lines("etx.secret")).singleElement().asString().doesNotContain("peer-secret");
  }

  private RecordingPeer start(PeerSettings settings, TransportLimits limits) throws IOException {
    return loopback.closeLater(new RecordingPeer(settings, limits));
  }

  @SuppressWarnings("FutureReturnValueIgnored")
  private RecordingPeer beating(RecordingPeer peer, long incarnation) {
    heartbeats.scheduleWithFixedDelay(() -> speak(peer, incarnation), 0, 5, TimeUnit.MILLISECONDS);
    return peer;
  }

  private static void speak(RecordingPeer peer, long incarnation) {
    peer.transport.send(new Incarnation(incarnation), "a", NOTE);
    peer.transport.flush();
  }

  private static void awaitMessage(RecordingPeer peer, long incarnation)
      throws InterruptedException {
    Object input;
    do {
      input = peer.next();
    } while (input instanceof RecordingPeer.Disconnected);
    assertThat(input).isEqualTo(new Received("b", new Incarnation(incarnation), NOTE));
  }

  private PeerSettings at(String member, InetSocketAddress bind) {
    Map<String, InetSocketAddress> members = loopback.settings(member).members();
    return new PeerSettings("bank", member, members, "secret", bind, null);
  }

  private PeerSettings withWrongAddressOf(String peer, PeerSettings settings) {
    Map<String, InetSocketAddress> members = new TreeMap<>(settings.members());
    members.put(peer, loopback.freeAddress());
    return new PeerSettings("bank", settings.member(), members, "secret", null, null);
  }

  private List<String> lines(String start) {
    return log.stream().filter(line -> line.startsWith(start)).toList();
  }

  private static String show(InetSocketAddress address) {
    return PeerSettings.show(address);
  }
}
