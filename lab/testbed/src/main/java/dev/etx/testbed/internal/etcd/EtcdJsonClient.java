package dev.etx.testbed.internal.etcd;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.etx.testbed.internal.process.TestbedException;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** etcd's API as JSON over HTTP, so that nothing here shares code with the client under test. */
final class EtcdJsonClient {
  private static final Duration TIMEOUT = Duration.ofSeconds(5);

  private final HttpClient http;
  private volatile @Nullable String rootPassword;

  EtcdJsonClient(@Nullable LoopbackCertificate certificate) {
    var builder = HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1);
    http = (certificate == null ? builder : builder.sslContext(certificate.context())).build();
  }

  void actAsRoot(String password) {
    rootPassword = password;
  }

  JsonNode call(URI node, String route, Map<String, ?> body) {
    var request = HttpRequest.newBuilder();
    String password = rootPassword;
    if (password != null) {
      // A token does not outlive a restart, so none is kept.
      var login = Map.of("name", "root", "password", password);
      JsonNode reply = send(HttpRequest.newBuilder(), node, "auth/authenticate", login);
      request.header("Authorization", reply.path("token").asString());
    }
    return send(request, node, route, body);
  }

  private JsonNode send(HttpRequest.Builder request, URI node, String route, Map<String, ?> body) {
    request.uri(node.resolve("/v3/" + route)).timeout(TIMEOUT);
    request.POST(HttpRequest.BodyPublishers.ofString(JsonMapper.shared().writeValueAsString(body)));
    try {
      var response = http.send(request.build(), HttpResponse.BodyHandlers.ofString());
      if (response.statusCode() != 200) {
        throw new TestbedException(
            "etcd at " + node + " refused " + route + ": " + response.body());
      }
      return JsonMapper.shared().readTree(response.body());
    } catch (IOException e) {
      throw new TestbedException("etcd at " + node + " did not answer " + route, e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new TestbedException("interrupted", e);
    }
  }

  /** The fields that select every key with this prefix. The caller may add others. */
  static Map<String, Object> range(String prefix) {
    byte[] everything = {0};
    byte[] end = prefix.getBytes(UTF_8);
    if (prefix.isEmpty()) {
      return new HashMap<>(Map.of("key", everything, "range_end", everything));
    }
    end[end.length - 1]++; // No byte of UTF-8 is 0xff, so this never carries.
    return new HashMap<>(Map.of("key", prefix.getBytes(UTF_8), "range_end", end));
  }

  static String text(JsonNode base64) {
    return new String(Base64.getDecoder().decode(base64.asString()), UTF_8);
  }
}
