package dev.etx.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import org.junit.jupiter.api.Test;

class DeniedSendTest {
  @Test
  void denialSettlesOnlyAKeyThatTheCommandMade() throws IOException {
    var server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          exchange.sendResponseHeaders(401, -1);
          exchange.close();
        });
    server.start();
    try {
      String url = "--server=http://127.0.0.1:" + server.getAddress().getPort();
      assertThat(Ran.etx("send", "/pay", url).status()).isEqualTo(1);
      assertThat(Ran.etx("send", "/pay", "--key=rent", url).status()).isEqualTo(4);
      assertThat(Ran.etx("cancel", "rent", url).status()).isEqualTo(4);
    } finally {
      server.stop(0);
    }
  }
}
