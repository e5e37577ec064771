package dev.etx.testbed.internal.etcd;

import dev.etx.testbed.internal.process.TestbedException;
import dev.etx.testbed.internal.process.Workspace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/**
 * A self-signed certificate for the loopback address, which serves as authority, server and client.
 *
 * @param pem the certificate
 * @param key its private key, as unencrypted PKCS #8 in PEM
 * @param context trusts it and presents it
 */
public record LoopbackCertificate(Path pem, Path key, SSLContext context) {
  private static final String ALIAS = "etcd";

  /** Each call makes another, which trusts no earlier one. */
  public static LoopbackCertificate create(Workspace workspace) {
    Path directory = workspace.privateDirectory("tls");
    Path file = directory.resolve("store.p12");
    String password = Workspace.secret();
    workspace.launch("keytool", keytool(file), Map.of("STORE_PASSWORD", password)).awaitSuccess();
    try {
      return export(
          KeyStore.getInstance(file.toFile(), password.toCharArray()), password, directory);
    } catch (IOException | GeneralSecurityException e) {
      throw new TestbedException("could not export the certificate in " + file, e);
    }
  }

  private static List<String> keytool(Path file) {
    var command = new ArrayList<String>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "keytool").toString());
    command.addAll(List.of("-J-XX:TieredStopAtLevel=1", "-genkeypair", "-keyalg", "EC"));
    command.addAll(List.of("-keystore", file.toString(), "-storepass:env", "STORE_PASSWORD"));
    // No common name: etcd would take it for a user's, and its gateway would refuse it.
    command.addAll(List.of("-alias", ALIAS, "-dname", "O=etx-testbed", "-startdate", "-1d"));
    command.addAll(List.of("-ext", "san=ip:" + Workspace.HOST, "-ext", "bc=ca:true"));
    command.addAll(List.of("-ext", "eku=serverAuth,clientAuth"));
    return command;
  }

  private static LoopbackCertificate export(KeyStore store, String password, Path directory)
      throws IOException, GeneralSecurityException {
    var keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    keys.init(store, password.toCharArray());
    var trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
    trust.init(store);
    var context = SSLContext.getInstance("TLS");
    context.init(keys.getKeyManagers(), trust.getTrustManagers(), null);
    byte[] certificate = store.getCertificate(ALIAS).getEncoded();
    byte[] key = store.getKey(ALIAS, password.toCharArray()).getEncoded();
    return new LoopbackCertificate(
        write(directory.resolve("certificate.pem"), "CERTIFICATE", certificate),
        write(directory.resolve("key.pem"), "PRIVATE KEY", key),
        context);
  }

  private static Path write(Path file, String label, byte[] content) throws IOException {
    String text = Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(content);
    return Files.write(
        file, List.of("-----BEGIN " + label + "-----", text, "-----END " + label + "-----"));
  }
}
