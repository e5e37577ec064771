package dev.etx.etcd.internal.grpc;

import java.net.URI;
import java.util.List;
import java.util.function.Supplier;
import javax.net.ssl.KeyManager;
import javax.net.ssl.TrustManager;
import org.jspecify.annotations.Nullable;

/**
 * How to reach etcd.
 *
 * @param endpoints each with a scheme, a host and a port
 * @param tls asked anew for each https connection, so that renewed certificates are picked up
 * @param callMillis how long an endpoint gets to answer before the next is tried, until etcd has
 *     granted a lease
 */
public record EtcdConnectionSettings(
    List<URI> endpoints, @Nullable Credentials login, Supplier<Tls> tls, long callMillis) {
  /** A user of etcd. */
  public record Credentials(String username, String password) {
    /** Leaves out the password. */
    @Override
    public String toString() {
      return username;
    }
  }

  /** With no key managers no certificate is shown. With no trust managers the JDK's are used. */
  public record Tls(List<KeyManager> keys, List<TrustManager> trust) {
    public static final Tls DEFAULT = new Tls(List.of(), List.of());
  }
}
