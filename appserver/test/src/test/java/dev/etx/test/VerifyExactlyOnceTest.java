package dev.etx.test;

import static dev.etx.test.ExistingTestsTest.send;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.etx.test.internal.VerificationExtension;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.boot.webmvc.test.autoconfigure.AutoConfigureMockMvc;
import org.springframework.test.web.servlet.MockMvc;
import org.springframework.transaction.annotation.Transactional;

@SpringBootTest
@AutoConfigureMockMvc
@VerifyExactlyOnce
class VerifyExactlyOnceTest {
  @Autowired MockMvc mvc;
  @Autowired Books books;
  @Autowired Library library;

  private ExtensionContext test;

  @RegisterExtension final BeforeEachCallback remember = context -> test = context;

  @Test
  void aHandlerWhoseWorkIsAllInTheDatabasePasses() throws Exception {
    books.save(new Book("ivanhoe", 5));

    assertThat(send(mvc, "/books/ivanhoe/loans", "a").getContentAsString()).isEqualTo("4");
    assertThat(books.findById("ivanhoe").orElseThrow().copies).isEqualTo(4);
  }

  @Test
  @Transactional
  void soDoesOneInATestManagedTransaction() throws Exception {
    books.save(new Book("kim", 5));

    assertThat(send(mvc, "/books/kim/loans", "b").getContentAsString()).isEqualTo("4");
  }

  @Test
  void aHandlerThatCountsInMemoryFails() throws Exception {
    var extension = new VerificationExtension();
    library.visits.set(0);

    send(mvc, "/visits", "c");

    assertThatThrownBy(() -> extension.afterEach(test))
        .isInstanceOf(AssertionError.class)
        .hasMessageContainingAll("Library#visit answered 200 1", "aborted, 200 2");
    extension.beforeEach(test);
  }

  @Nested
  @VerifyExactlyOnce(sameBody = false)
  class WithoutTheBody {
    @Test
    void itRunsTwiceAndPasses() throws Exception {
      library.visits.set(0);

      assertThat(send(mvc, "/visits", "d").getContentAsString()).isEqualTo("2");
    }
  }
}
