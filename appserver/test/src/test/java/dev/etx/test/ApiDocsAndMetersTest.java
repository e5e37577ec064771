package dev.etx.test;

import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.get;

import dev.etx.ETransactions;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.boot.webmvc.test.autoconfigure.AutoConfigureMockMvc;
import org.springframework.test.web.servlet.MockMvc;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

@SpringBootTest
@AutoConfigureMockMvc
class ApiDocsAndMetersTest {
  @Test
  void springdocShowsTheHeaderAndEtxsAnswers(@Autowired MockMvc mvc) throws Exception {
    JsonNode paths =
        JsonMapper.shared()
            .readTree(
                mvc.perform(get("/v3/api-docs")).andReturn().getResponse().getContentAsString())
            .get("paths");
    JsonNode loan = paths.get("/books/{title}/loans").get("post");

    assertThat(loan.at("/parameters/1/name").asString()).isEqualTo("Idempotency-Key");
    assertThat(loan.at("/parameters/1/required").asBoolean()).isTrue();
    assertThat(loan.get("responses").propertyNames())
        .containsExactlyInAnyOrder("200", "400", "403", "409", "410", "413", "422", "500", "503");
    assertThat(loan.at("/responses/200/headers").propertyNames())
        .contains("Etx-Outcome", "Idempotent-Replayed");
    assertThat(loan.at("/responses/503/headers").propertyNames()).contains("Retry-After");
    assertThat(paths.get("/visits").at("/post/parameters/0/required").asBoolean()).isFalse();
    assertThat(paths.get("/plain").get("post").has("parameters")).isFalse();
  }

  @Test
  void hikarisMetersCoverThePoolThatRequestsUse(
      @Autowired MeterRegistry meters, @Autowired ETransactions once, @Autowired Books books) {
    Timer used = meters.get("hikaricp.connections.usage").tag("pool", "etx-default").timer();
    long before = used.count();

    double active =
        once.execute(
            "metered",
            double.class,
            () ->
                books
                    .findById("none")
                    .map(book -> -1.0)
                    .orElseGet(
                        meters.get("hikaricp.connections.active").tag("pool", "etx-default").gauge()
                            ::value));

    assertThat(active).isOne();
    assertThat(used.count()).isGreaterThan(before);
    assertThat(meters.get("hikaricp.connections.max").gauges()).hasSize(2);
  }
}
