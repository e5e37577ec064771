package dev.etx.etcd.internal.boot;

import dev.etx.appserver.internal.spi.ConfigurationException;
import dev.etx.etcd.internal.fleet.FleetSettings;
import dev.etx.etcd.internal.fleet.KeyLayout;
import dev.etx.etcd.internal.grpc.EtcdConnectionSettings;
import java.net.URI;
import java.net.URISyntaxException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.ssl.NoSuchSslBundleException;
import org.springframework.boot.ssl.SslBundle;
import org.springframework.boot.ssl.SslBundles;
import org.springframework.util.StringUtils;

/** Checks the {@code etx.etcd} properties and turns them into settings. */
final class CheckedProperties {
  private static final int CLIENT_PORT = 2379;
  private static final Pattern PREFIX = Pattern.compile("\\p{Graph}{0,254}/");

  /** etcd's own minimum, at its default election timeout. */
  private static final Duration MIN_LEASE = Duration.ofSeconds(2);

  private static final Duration MAX_LEASE = Duration.ofMinutes(10);

  private final EtcdProperties etcd;
  private final SslBundles bundles;

  CheckedProperties(EtcdProperties etcd, SslBundles bundles) {
    this.etcd = etcd;
    this.bundles = bundles;
  }

  FleetSettings fleet(String cluster, String label) {
    if (!PREFIX.matcher(etcd.prefix()).matches()) {
      throw new ConfigurationException(
          "etx.etcd.prefix is not up to 255 visible ASCII characters that end in a slash.",
          "Write it like /etx/.");
    }
    Duration lease = etcd.lease();
    if (lease.compareTo(MIN_LEASE) < 0
        || lease.compareTo(MAX_LEASE) > 0
        || lease.toNanosPart() != 0) {
      throw new ConfigurationException(
          "etx.etcd.lease is out of range.",
          "Set it to whole seconds between 2s and 10m, with its unit.");
    }
    return new FleetSettings(KeyLayout.of(etcd.prefix(), cluster), label, lease.toSeconds());
  }

  EtcdConnectionSettings access(long callMillis) {
    List<URI> endpoints =
        etcd.endpoints().stream()
            .filter(StringUtils::hasText)
            .map(CheckedProperties::endpoint)
            .distinct()
            .toList();
    if (endpoints.isEmpty()) {
      throw new ConfigurationException(
          "etx.registers is etcd, and etx.etcd.endpoints is not set.",
          "List the client URLs of etcd's nodes, as http://host:2379,http://other:2379.");
    }
    if (endpoints.stream().map(URI::getScheme).distinct().count() > 1) {
      throw new ConfigurationException(
          "etx.etcd.endpoints mixes http and https.", "Use one scheme for all.");
    }
    return new EtcdConnectionSettings(
        endpoints, login(), tls(endpoints.get(0).getScheme()), callMillis);
  }

  /** The message does not repeat the text, which may hold a password. */
  private static URI endpoint(String text) {
    var malformed =
        new ConfigurationException(
            "etx.etcd.endpoints has an entry that is not just a scheme, a host and a port.",
            "Write each as http://host:2379 or https://host:2379. A user goes in etx.etcd.username.");
    try {
      var uri = new URI(text.strip());
      int port = uri.getPort() < 0 ? CLIENT_PORT : uri.getPort();
      if (!Set.of("http", "https").contains(String.valueOf(uri.getScheme()))
          || uri.getHost() == null
          || uri.getUserInfo() != null
          || uri.getQuery() != null
          || uri.getPath().length() > 1
          || port < 1
          || port > 65_535) {
        throw malformed;
      }
      return new URI(uri.getScheme(), null, uri.getHost(), port, null, null, null);
    } catch (URISyntaxException e) {
      throw malformed;
    }
  }

  private EtcdConnectionSettings.@Nullable Credentials login() {
    String username = Objects.requireNonNullElse(etcd.username(), "");
    String password = Objects.requireNonNullElse(etcd.password(), "");
    if (username.isEmpty() != password.isEmpty()) {
      throw new ConfigurationException(
          "Only one of etx.etcd.username and etx.etcd.password is set.", "Set both, or neither.");
    }
    return username.isEmpty() ? null : new EtcdConnectionSettings.Credentials(username, password);
  }

  private Supplier<EtcdConnectionSettings.Tls> tls(String scheme) {
    String name = Objects.requireNonNullElse(etcd.sslBundle(), "");
    if (name.isBlank()) {
      return () -> EtcdConnectionSettings.Tls.DEFAULT;
    }
    if (!scheme.equals("https")) {
      throw new ConfigurationException(
          "etx.etcd.ssl-bundle is set, and etx.etcd.endpoints are plain http.",
          "Write them with https://.");
    }
    try {
      managers(bundles.getBundle(name));
    } catch (NoSuchSslBundleException e) {
      throw new ConfigurationException(
          "etx.etcd.ssl-bundle is '" + name + "', and there is no such bundle.",
          "Define it under spring.ssl.bundle.pem or .jks.",
          e);
    }
    return () -> managers(bundles.getBundle(name));
  }

  private static EtcdConnectionSettings.Tls managers(SslBundle bundle) {
    return new EtcdConnectionSettings.Tls(
        List.of(bundle.getManagers().getKeyManagers()),
        List.of(bundle.getManagers().getTrustManagers()));
  }
}
