package dev.etx.verification.internal.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.testbed.internal.cluster.BankServer;
import dev.etx.testbed.internal.process.Await;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** The routes behind {@code etx status}, {@code snapshot} and {@code watch}. */
record AdminRoutes(BankServer server, String token) {
  private static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  JsonNode get(String route) {
    HttpRequest request =
        HttpRequest.newBuilder(server.uri().resolve("/etx/admin/" + route))
            .header("Authorization", "Bearer " + token)
            .timeout(Await.PATIENCE)
            .build();
    var response = HTTP.sendAsync(request, HttpResponse.BodyHandlers.ofString()).join();
    assertThat(response.statusCode()).as("%s said %s", server, response.body()).isEqualTo(200);
    return JsonMapper.shared().readTree(response.body());
  }

  /** Waits until every member has reported, is ready, is trusted and reaches every database. */
  void awaitHealthy() {
    Await.until(
        server + " to call the cluster healthy",
        () -> get("status").path("health").asString().equals("healthy"));
  }

  /** Whether the first page of the feed has an event of that member's about this key. */
  boolean feedShows(BankServer member, String key) {
    return get("events")
        .path("events")
        .valueStream()
        .filter(event -> event.path("member").asString("").equals(member.name()))
        .anyMatch(event -> event.path("key").asString("").equals(key));
  }
}
