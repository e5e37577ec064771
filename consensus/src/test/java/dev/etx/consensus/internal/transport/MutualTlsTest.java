package dev.etx.consensus.internal.transport;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.consensus.internal.message.PeerMessage.Leave;
import java.io.IOException;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.List;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MutualTlsTest {
  private static final String PASSWORD = "password";

  private static KeyStore ours;
  private static KeyStore foreign;

  private final Loopback loopback = new Loopback(List.of("a", "b"));

  @BeforeAll
  static void makeKeys(@TempDir Path directory) throws Exception {
    ours = selfSigned(directory.resolve("ours"));
    foreign = selfSigned(directory.resolve("foreign"));
  }

  @AfterEach
  void close() throws Exception {
    loopback.close();
  }

  @Test
  void membersThatTrustEachOthersCertificatesTalk() throws Exception {
    RecordingPeer a = start("a", context(ours, foreign));
    RecordingPeer b = start("b", context(foreign, ours));
    a.awaitConnected("b");
    a.sendNow("b", new Leave());
    assertThat(b.next()).isEqualTo(new RecordingPeer.Received("a", Samples.FROM, new Leave()));
  }

  @Test
  void untrustedCertificateIsRefusedWhicheverSideDials() throws Exception {
    RecordingPeer a = start("a", context(ours, ours));
    RecordingPeer b = start("b", context(foreign, ours));
    awaitRefusal(a, "b");
    awaitRefusal(b, "a");
  }

  @Test
  void memberWithoutTlsIsRefused() throws Exception {
    RecordingPeer a = start("a", context(ours, ours));
    start("b", null);
    awaitRefusal(a, "b");
  }

  private static void awaitRefusal(RecordingPeer peer, String member) {
    Loopback.await("a refusal", () -> peer.transport.status(member).contains("etx.ssl-bundle"));
    assertThat(peer.transport.isConnected(member)).isFalse();
  }

  private RecordingPeer start(String member, SSLContext tls) throws IOException {
    return loopback.closeLater(
        new RecordingPeer(loopback.settings(member, "secret", tls), TransportLimits.DEFAULT));
  }

  private static SSLContext context(KeyStore own, KeyStore trusted) throws Exception {
    KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    keys.init(own, PASSWORD.toCharArray());
    TrustManagerFactory trust =
        TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
    trust.init(trusted);
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(keys.getKeyManagers(), trust.getTrustManagers(), null);
    return context;
  }

  private static KeyStore selfSigned(Path file) throws Exception {
    String keytool = Path.of(System.getProperty("java.home"), "bin", "keytool").toString();
    Process process =
        new ProcessBuilder(
                keytool,
                "-J-XX:TieredStopAtLevel=1",
                "-genkeypair",
                "-keyalg",
                "EC",
                "-dname",
                "CN=member",
                "-storepass",
                PASSWORD,
                "-keystore",
                file.toString())
            .redirectErrorStream(true)
            .start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
    return KeyStore.getInstance(file.toFile(), PASSWORD.toCharArray());
  }
}
