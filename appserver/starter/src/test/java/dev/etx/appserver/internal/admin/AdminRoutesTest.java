package dev.etx.appserver.internal.admin;

import static dev.etx.appserver.internal.admin.AdminTokenTest.basic;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.etx.ETransactions;
import dev.etx.appserver.internal.http.fixture.Server;
import dev.etx.testbed.internal.process.Await;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Under a context path and a servlet path, behind the protection that Boot gives by default. */
class AdminRoutesTest {
  private static final String TOKEN = "token-for-the-admin-routes";
  private static final String ADMIN = "Bearer " + TOKEN;
  private static final String USER = basic("user:password");
  private static final HttpClient HTTP = HttpClient.newHttpClient();

  private static ConfigurableApplicationContext context;
  private static URI base;

  @EnableAutoConfiguration(
      excludeName = {
        "org.springframework.boot.hibernate.autoconfigure.HibernateJpaAutoConfiguration",
        "org.springframework.boot.data.jpa.autoconfigure.DataJpaRepositoriesAutoConfiguration",
        "org.springframework.boot.flyway.autoconfigure.FlywayAutoConfiguration"
      })
  @RestController
  static class Shop {
    @GetMapping({"/private", "/etx/dashboards"})
    String secret() {
      return "for users";
    }
  }

  private static ConfigurableApplicationContext start(String token) {
    return new SpringApplicationBuilder(Shop.class)
        .properties(
            "server.address=127.0.0.1",
            "server.port=0",
            "server.servlet.context-path=/shop",
            "spring.mvc.servlet.path=/api",
            "spring.main.banner-mode=off",
            "spring.security.user.password=password",
            "spring.jackson.property-naming-strategy=UPPER_CAMEL_CASE",
            "spring.datasource.url=jdbc:h2:mem:admin;DB_CLOSE_DELAY=-1",
            "etx.require-durability=false",
            "etx.admin-token=" + token)
        .run();
  }

  @BeforeAll
  static void startShop() {
    context = start(TOKEN);
    String port = context.getEnvironment().getProperty("local.server.port");
    base = URI.create("http://127.0.0.1:" + port + "/shop/api/");
    Await.until(
        "health", () -> json("etx/admin/status").get("health").asString().equals("healthy"));
  }

  @AfterAll
  static void stopShop() {
    context.close();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "etx/dashboard",
        "etx/dashboard/main.js",
        "etx/dashboard/overview",
        "etx/dashboard/stories",
        "etx/admin/status",
        "etx/admin/events",
        "etx/admin/snapshot"
      })
  void onlyTheTokenOpensARouteAndNothingIsCached(String route) {
    for (String wrong : List.of("", USER, ADMIN + "x")) {
      HttpResponse<String> refused = get(route, wrong);
      assertThat(refused.statusCode()).isEqualTo(401);
      assertThat(refused.body()).contains("urn:etx:problem:wrong-token");
      assertThat(header(refused, "WWW-Authenticate")).startsWith("Basic ");
    }
    for (String right : List.of(ADMIN, basic("anyone:" + TOKEN))) {
      HttpResponse<String> answer = get(route, right);
      assertThat(answer.statusCode()).as(answer.body()).isEqualTo(200);
      assertThat(header(answer, "Cache-Control")).isEqualTo("no-store");
      assertThat(header(answer, "Content-Security-Policy"))
          .startsWith("default-src 'none'")
          .doesNotContain("unsafe");
      assertThat(header(answer, "Set-Cookie")).isEmpty();
    }
  }

  @Test
  void theApplicationsOwnRulesStand() {
    assertThat(get("private", USER).body()).isEqualTo("for users");
    for (String route : List.of("private", "etx/dashboards", "etx/outcome")) {
      for (String stranger : List.of("", ADMIN, basic("user:" + TOKEN))) {
        assertThat(get(route, stranger).statusCode()).as(route).isIn(302, 401);
      }
    }
  }

  @Test
  void everyLinkOfThePageIsRelativeAndLeadsToAFile() {
    String page = get("etx/dashboard", ADMIN).body();
    List<String> links =
        Pattern.compile("(?:href|src)=\"(.*?)\"")
            .matcher(page)
            .results()
            .map(m -> m.group(1))
            .toList();

    assertThat(links)
        .contains("dashboard/main.js", "dashboard/uplot/uPlot.min.css")
        .allSatisfy(link -> assertThat(get("etx/" + link, ADMIN).statusCode()).isEqualTo(200));
    assertThat(header(get("etx/dashboard/", ADMIN), "Location")).isEqualTo("../dashboard");
  }

  @Test
  void aRequestShowsWithItsKeyAndWithoutItsResult() {
    String key = "<b>\"quoted\"</b>";
    context.getBean(ETransactions.class).execute(key, String.class, () -> "confidential");

    Await.until("the answer's event", () -> text("etx/admin/events").contains("\"answered\""));
    JsonNode page = json("etx/admin/events");
    assertThat(page.get("version").asInt()).isEqualTo(1);
    assertThat(page.get("events").findValuesAsString("key")).containsOnly(key);
    assertThat(json("etx/admin/events?after=" + page.get("next").asString()).get("events"))
        .isEmpty();
    assertThat(text("etx/admin/events") + text("etx/dashboard/stories"))
        .doesNotContain("confidential");
    assertThat(json("etx/admin/status").at("/members/0/requests/committed").asInt()).isEqualTo(1);
  }

  @Test
  void badCallsSayWhatIsWrong() {
    assertThat(text("etx/admin/events?after=nonsense")).contains("malformed-parameter", "cursor");
    assertThat(text("etx/dashboard/stories?search=" + "k".repeat(256))).contains("at most 255");
    assertThat(text("etx/admin/nothing")).contains("no-route");
    assertThat(text("etx/dashboard/nothing.js")).contains("no-route");
    assertThat(send(base.resolve("etx/admin/status"), "POST", ADMIN).statusCode()).isEqualTo(405);
  }

  @Test
  void withoutATokenTheRoutesAreOff() {
    URI plain = URI.create("http://127.0.0.1:" + Server.plain().port());
    for (String route : List.of("/etx/dashboard", "/etx/admin/status")) {
      assertThat(send(plain.resolve(route), "GET", ADMIN).statusCode()).isEqualTo(404);
    }
  }

  @Test
  void aBlankTokenStopsTheStart() {
    assertThatThrownBy(() -> start("")).rootCause().hasMessageContaining("admin-token is blank");
  }

  private static JsonNode json(String route) {
    return JsonMapper.shared().readTree(text(route));
  }

  private static String text(String route) {
    return get(route, ADMIN).body();
  }

  private static String header(HttpResponse<String> response, String name) {
    return response.headers().firstValue(name).orElse("");
  }

  private static HttpResponse<String> get(String route, String authorization) {
    return send(base.resolve(route), "GET", authorization);
  }

  private static HttpResponse<String> send(URI uri, String method, String authorization) {
    var request = HttpRequest.newBuilder(uri).method(method, HttpRequest.BodyPublishers.noBody());
    if (!authorization.isEmpty()) {
      request.header("Authorization", authorization);
    }
    try {
      return HTTP.send(request.build(), HttpResponse.BodyHandlers.ofString());
    } catch (IOException | InterruptedException e) {
      throw new AssertionError(e);
    }
  }
}
