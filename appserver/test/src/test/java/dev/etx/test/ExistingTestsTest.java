package dev.etx.test;

import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.get;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.post;

import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.data.jpa.test.autoconfigure.DataJpaTest;
import org.springframework.boot.jdbc.test.autoconfigure.AutoConfigureTestDatabase;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.boot.webmvc.test.autoconfigure.AutoConfigureMockMvc;
import org.springframework.boot.webmvc.test.autoconfigure.WebMvcTest;
import org.springframework.mock.web.MockHttpServletResponse;
import org.springframework.test.context.transaction.AfterTransaction;
import org.springframework.test.web.servlet.MockMvc;
import org.springframework.transaction.annotation.Transactional;

/** The kinds of test that applications have, with no setting for Etx. */
@ExtendWith(OutputCaptureExtension.class)
class ExistingTestsTest {
  static MockHttpServletResponse send(MockMvc mvc, String path, String key) throws Exception {
    return mvc.perform(post(path).header("Idempotency-Key", key)).andReturn().getResponse();
  }

  @Nested
  @SpringBootTest
  @AutoConfigureMockMvc
  @Transactional
  class InATestManagedTransaction {
    @Autowired MockMvc mvc;
    @Autowired Books books;

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void aHandlerSeesTheFixturesAndItsKeysLastOneTest(int round) throws Exception {
      books.save(new Book("emma", 1));

      assertThat(send(mvc, "/books/emma/loans", "first").getHeader("Idempotent-Replayed")).isNull();
      assertThat(send(mvc, "/books/emma/loans", "first").getHeader("Idempotent-Replayed"))
          .isEqualTo("true");
      assertThat(send(mvc, "/visits", "first").getStatus()).isEqualTo(422);
      assertThat(send(mvc, "/books/emma/loans", "second").getStatus()).isEqualTo(409);
      assertThat(
              mvc.perform(get("/etx/outcome").header("Idempotency-Key", "first"))
                  .andReturn()
                  .getResponse()
                  .getContentAsString())
          .isEqualTo("0");
      assertThat(books.findById("emma").orElseThrow().copies).isZero();
    }

    @AfterTransaction
    void everythingIsRolledBack() {
      assertThat(books.findById("emma")).isEmpty();
    }
  }

  @Nested
  @SpringBootTest(properties = "etx.databases.main.url=jdbc:postgresql://127.0.0.1:1/replaced")
  @AutoConfigureMockMvc
  @AutoConfigureTestDatabase
  class OnAReplacedDatabase {
    @Test
    void requestsTakeEffectOnce(@Autowired MockMvc mvc, @Autowired Books books) throws Exception {
      books.save(new Book("emma", 5));

      send(mvc, "/books/emma/loans", "k");
      send(mvc, "/books/emma/loans", "k");

      assertThat(books.findById("emma").orElseThrow().copies).isEqualTo(4);
    }
  }

  @Nested
  @SpringBootTest(
      properties =
          "spring.autoconfigure.exclude=org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration")
  @AutoConfigureMockMvc
  class WithNoDataSource {
    @Test
    void routesAreServedAndNamed(@Autowired MockMvc mvc, CapturedOutput log) throws Exception {
      assertThat(send(mvc, "/visits", "k").getHeader("Etx-Outcome")).isNull();
      assertThat(log).contains("has no DataSource", "/visits (dev.etx.test.Library#visit)");
    }
  }

  @Nested
  @WebMvcTest
  class InTheWebSlice {
    @Test
    void routesAreServedAndNamed(@Autowired MockMvc mvc, CapturedOutput log) throws Exception {
      assertThat(mvc.perform(post("/visits")).andReturn().getResponse().getStatus()).isEqualTo(200);
      assertThat(log).contains("/books/{title}/loans (dev.etx.test.Library#lend)");
    }
  }

  @Nested
  @DataJpaTest
  class InTheJpaSlice {
    @Test
    void repositoriesWork(@Autowired Books books) {
      books.save(new Book("emma", 5));

      assertThat(books.count()).isOne();
    }
  }
}
