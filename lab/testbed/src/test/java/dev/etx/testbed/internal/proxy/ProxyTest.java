package dev.etx.testbed.internal.proxy;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketTimeoutException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ProxyTest {
  private static final int PATIENCE_MILLIS = 60_000;

  private ServerSocket listener;
  private TcpProxy proxy;
  private Socket client;
  private Socket server;

  @BeforeEach
  void start() throws IOException {
    listener = new ServerSocket(0, 10, InetAddress.getByName("127.0.0.1"));
    listener.setSoTimeout(PATIENCE_MILLIS);
    proxy = TcpProxy.to(listener.getLocalPort());
    connect();
  }

  @AfterEach
  void stop() throws IOException {
    proxy.close();
    client.close();
    server.close();
    listener.close();
  }

  @Test
  void cutClosesBothEndsAndTurnsAwayNewConnectionsUntilHealed() throws IOException {
    proxy.cut();
    assertEnded(client);
    assertEnded(server);
    try (var late = new Socket("127.0.0.1", proxy.port())) {
      assertEnded(late);
    }

    proxy.heal();
    connect();
    passes(client, server, "again");
  }

  @Test
  void blackHoleHidesBytesAndACloseUntilHealed() throws IOException {
    proxy.blackHole();
    send(client, "late");
    client.close();
    assertSilent(server);

    proxy.heal();
    assertReceives(server, "late");
    assertEnded(server);
  }

  @Test
  void trapSpringsOnlyOnItsTextsInOrderEvenWhenOneSpansTwoReads() throws IOException {
    ConnectionTrap trap = proxy.holdRequest("rent", "COMMIT");
    passes(client, server, "COMMIT rent");
    passes(client, server, "COM");
    assertThat(trap.isHolding()).isFalse();

    send(client, "MIT");
    trap.await();
    assertSilent(server);
  }

  @Test
  void releasedRequestArrivesAfterItsSenderHasGone() throws IOException {
    ConnectionTrap trap = proxy.holdRequest("COMMIT");
    String utf16 = new String("COMMIT".getBytes(UTF_16BE), ISO_8859_1);
    send(client, utf16);
    trap.await();
    client.close();
    assertSilent(server);

    trap.release();
    assertReceives(server, utf16);
    assertEnded(server);
  }

  @Test
  void severedRequestNeverArrives() throws IOException {
    ConnectionTrap trap = proxy.holdRequest("COMMIT");
    send(client, "COMMIT");
    trap.await();

    trap.sever();
    assertEnded(server);
    assertEnded(client);
  }

  @Test
  void replyTrapHoldsTheChosenReplyAndNoOtherConnection() throws IOException {
    ConnectionTrap trap = proxy.holdReply(1, "PREPARE");
    passes(client, server, "PREPARE");
    passes(server, client, "parsed");
    passes(client, server, "run");
    assertThat(trap.isHolding()).isFalse();
    send(server, "done");
    trap.await();
    assertSilent(client);

    try (Socket held = client) {
      connect();
      passes(client, server, "PREPARE");
      passes(client, server, "run");
      passes(server, client, "done");
      trap.release();
      assertReceives(held, "done");
    }
  }

  @Test
  void movedAddressKeepsOpenConnectionsWithTheOldTarget() throws IOException {
    try (var moved = new ServerSocket(0, 10, InetAddress.getByName("127.0.0.1"))) {
      moved.setSoTimeout(PATIENCE_MILLIS);
      proxy.moveTo(moved.getLocalPort());
      try (var late = new Socket("127.0.0.1", proxy.port());
          var accepted = moved.accept()) {
        passes(late, accepted, "new");
        passes(client, server, "old");
      }
    }
  }

  private void connect() throws IOException {
    client = new Socket("127.0.0.1", proxy.port());
    server = listener.accept();
  }

  private static void passes(Socket from, Socket to, String text) throws IOException {
    send(from, text);
    assertReceives(to, text);
  }

  private static void send(Socket socket, String text) throws IOException {
    socket.getOutputStream().write(text.getBytes(ISO_8859_1));
  }

  private static void assertReceives(Socket socket, String text) throws IOException {
    socket.setSoTimeout(PATIENCE_MILLIS);
    assertThat(socket.getInputStream().readNBytes(text.length()))
        .isEqualTo(text.getBytes(ISO_8859_1));
  }

  private static void assertEnded(Socket socket) throws IOException {
    socket.setSoTimeout(PATIENCE_MILLIS);
    assertThat(socket.getInputStream().read()).isEqualTo(-1);
  }

  private static void assertSilent(Socket socket) throws IOException {
    socket.setSoTimeout(100);
    assertThatThrownBy(() -> socket.getInputStream().read())
        .isInstanceOf(SocketTimeoutException.class);
  }
}
