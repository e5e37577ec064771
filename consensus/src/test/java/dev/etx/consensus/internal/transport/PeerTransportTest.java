package dev.etx.consensus.internal.transport;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import dev.etx.appserver.internal.register.Bytes;
import dev.etx.consensus.internal.message.PeerMessage.Note;
import dev.etx.consensus.internal.transport.RecordingPeer.Disconnected;
import dev.etx.consensus.internal.transport.RecordingPeer.Received;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.slf4j.LoggerFactory;

@Timeout(value = 3, unit = TimeUnit.MINUTES)
class PeerTransportTest {
  private static final TransportLimits PATIENT =
      new TransportLimits(500, 1000, 10, 50, 4, 1 << 20, 1000);
  private static final TransportLimits HASTY = new TransportLimits(50, 8, 10, 50, 4, 1 << 20, 1000);
  private static final Samples.Sample NOTE = Samples.ALL.get(9);

  private final Loopback loopback = new Loopback(List.of("a", "b", "c"));

  @AfterEach
  void close() throws Exception {
    loopback.close();
  }

  @Test
  void messagesWaitForTheNextFlushAndShareOneBatch() throws Exception {
    RecordingPeer a = start("a", PATIENT);
    RecordingPeer b = start("b", PATIENT);
    a.awaitConnected("b");
    b.awaitConnected("a");
    for (Samples.Sample sample : Samples.ALL) {
      a.transport.send(Samples.FROM, "b", sample.message());
    }
    assertThat(b.batches).hasValue(0);

    a.sendNow("b", NOTE.message());
    for (Samples.Sample sample : Samples.ALL) {
      assertThat(b.next()).isEqualTo(new Received("a", Samples.FROM, sample.message()));
    }
    assertThat(b.next()).isEqualTo(noteFrom("a"));
    assertThat(b.batches).hasValue(1);
  }

  @Test
  void closingSendsWhatIsBufferedAndThePeerReconnectsAfterRestart() throws Exception {
    RecordingPeer a = start("a", PATIENT);
    for (int life = 0; life < 2; life++) {
      RecordingPeer b = start("b", PATIENT);
      b.awaitConnected("a");
      a.awaitConnected("b");
      b.transport.send(Samples.FROM, "a", NOTE.message());
      b.close();
      assertThat(a.next()).isEqualTo(noteFrom("b"));
      assertThat(a.next()).isEqualTo(new Disconnected("b"));
      Loopback.await("both connections to end", () -> !a.transport.isConnected("b"));
    }
  }

  /** A failed write would close the peer's connection with the last messages unread. */
  @Test
  void closingTakesAPeersWritesUntilThatHasClosedToo() throws Exception {
    RecordingPeer a = start("a", new TransportLimits(60_000, 8, 10, 50, 4, 1 << 20, 1000));
    BarePeer c = dialAs("c");
    a.awaitConnected("c");

    var closing = CompletableFuture.runAsync(a::close);
    c.awaitClosed();

    assertThatCode(() -> c.write(new byte[16 << 20])).doesNotThrowAnyException();
    c.close();
    closing.join();
  }

  @Test
  void memberAtAnotherAddressThanListedIsReachedOverItsOwnDial() throws Exception {
    RecordingPeer a = start("a", PATIENT);
    var moved =
        new PeerSettings(
            "bank", "b", loopback.settings("b").members(), "secret", loopback.freeAddress(), null);
    RecordingPeer b = loopback.closeLater(new RecordingPeer(moved, PATIENT));
    a.awaitConnected("b");
    a.sendNow("b", NOTE.message());
    assertThat(b.next()).isEqualTo(noteFrom("a"));
  }

  @Test
  void garbageClosesItsConnectionAndNothingElse() throws Exception {
    RecordingPeer a = start("a", PATIENT);
    RecordingPeer b = start("b", PATIENT);
    b.awaitConnected("a");
    for (String garbage : List.of("GET / HTTP/1.1\r\n\r\n", "\0\0\0\3abc", "\0\0\040\1")) {
      BarePeer stranger = dial("a");
      stranger.write(garbage.getBytes(UTF_8));
      stranger.awaitClosed();
    }
    BarePeer c = dialAs("c");
    c.write("\0\0\0\3abc".getBytes(UTF_8));
    c.awaitClosed();
    b.sendNow("a", NOTE.message());
    assertThat(a.next()).isEqualTo(noteFrom("b"));
  }

  @Test
  void oldestStrangerMakesRoomForMember() throws Exception {
    RecordingPeer a = start("a", PATIENT);
    List<BarePeer> strangers = new ArrayList<>();
    for (int i = 0; i < PATIENT.maxStrangers(); i++) {
      strangers.add(dial("a"));
      strangers.get(i).readFrame();
    }
    dialAs("c").write(NOTE.frame());
    assertThat(a.next()).isEqualTo(noteFrom("c"));
    strangers.get(0).awaitClosed();
  }

  @Test
  void unfinishedHandshakeTimesOut() throws Exception {
    start("a", HASTY);
    BarePeer stranger = dial("a");
    assertThat(stranger.readFrame()).startsWith("ETXP".getBytes(UTF_8));
    stranger.awaitClosed();
  }

  @Test
  void silentConnectionIsKeptAliveFromThisSideAndThenGivenUp() throws Exception {
    RecordingPeer a = start("a", new TransportLimits(100, 20, 10, 50, 4, 1 << 20, 1000));
    BarePeer c = dialAs("c");
    c.write(NOTE.frame());
    assertThat(c.readFrame()).isEmpty();
    assertThat(a.next()).isEqualTo(noteFrom("c"));
    assertThat(a.next()).isEqualTo(new Disconnected("c"));
  }

  @Test
  void onlyTheEndOfTheCurrentConnectionIsReported() throws Exception {
    RecordingPeer a = start("a", PATIENT);
    BarePeer old = dialAs("c");
    old.write(NOTE.frame());
    assertThat(a.next()).isEqualTo(noteFrom("c"));
    BarePeer current = dialAs("c");
    old.awaitClosed();
    current.write(NOTE.frame());
    assertThat(a.next()).isEqualTo(noteFrom("c"));
    current.close();
    assertThat(a.next()).isEqualTo(new Disconnected("c"));
  }

  @Test
  void messagesForFrozenPeerAreDroppedAndItIsServedWhenItWakes() throws Exception {
    RecordingPeer a = start("a", PATIENT);
    RecordingPeer b = start("b", PATIENT);
    BarePeer c = dialAs("c");
    a.awaitConnected("b");
    a.awaitConnected("c");
    Note large = new Note(Bytes.of(new byte[512 << 10]));
    int sent = 200;
    for (int i = 0; i < sent; i++) {
      a.transport.send(Samples.FROM, "c", large);
      a.sendNow("b", NOTE.message());
      assertThat(b.next()).isEqualTo(noteFrom("a"));
    }
    int arrived = 0;
    for (int length = 0; length != NOTE.length(); length = c.readFrame().length) {
      arrived += length > NOTE.length() ? 1 : 0;
      a.sendNow("c", NOTE.message());
    }
    assertThat(arrived).isBetween(1, sent / 2);
  }

  @Test
  void wrongSecretIsLoggedOnceHoweverOftenItIsTried() throws Exception {
    var log = new ListAppender<ILoggingEvent>();
    var logger = (ch.qos.logback.classic.Logger) LoggerFactory.getLogger(PeerTransport.class);
    log.start();
    logger.addAppender(log);
    loopback.closeLater(() -> logger.detachAppender(log));
    RecordingPeer a = start("a", PATIENT);
    for (int i = 0; i < 5; i++) {
      BarePeer c = dial("a");
      assertThatThrownBy(() -> c.authenticate(loopback.settings("c", "wrong", null), "a"))
          .isInstanceOf(PeerRefusedException.class);
      c.awaitClosed();
    }
    assertThat(log.list).singleElement().asString().contains("127.0.0.1", "etx.secret differs");

    loopback.closeLater(new RecordingPeer(loopback.settings("b", "wrong", null), PATIENT));
    Loopback.await("a refusal", () -> a.transport.status("b").contains("etx.secret"));
    assertThat(a.transport.isConnected("b")).isFalse();
  }

  @Test
  void takenPortNamesTheProperty() throws Exception {
    start("a", PATIENT);
    assertThatThrownBy(() -> start("a", PATIENT))
        .isInstanceOf(IOException.class)
        .hasMessageContaining("etx.members");
  }

  private RecordingPeer start(String member, TransportLimits limits) throws IOException {
    return loopback.closeLater(new RecordingPeer(loopback.settings(member), limits));
  }

  private BarePeer dial(String member) throws IOException {
    return loopback.closeLater(new BarePeer(loopback.address(member)));
  }

  private BarePeer dialAs(String member) throws IOException, PeerRefusedException {
    return dial("a").authenticate(loopback.settings(member), "a");
  }

  private static Received noteFrom(String member) {
    return new Received(member, Samples.FROM, NOTE.message());
  }
}
