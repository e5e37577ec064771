package dev.etx.test;

import static dev.etx.test.ExistingTestsTest.send;
import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.testbed.internal.database.DatabaseKind;
import dev.etx.testbed.internal.database.DatabaseServer;
import dev.etx.testbed.internal.database.TestDatabase;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.jdbc.EmbeddedDatabaseConnection;
import org.springframework.boot.jdbc.test.autoconfigure.AutoConfigureTestDatabase;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.boot.webmvc.test.autoconfigure.AutoConfigureMockMvc;
import org.springframework.test.annotation.DirtiesContext;
import org.springframework.test.context.DynamicPropertyRegistry;
import org.springframework.test.context.DynamicPropertySource;
import org.springframework.test.web.servlet.MockMvc;
import org.springframework.transaction.annotation.Transactional;

/** An application with JPA, whose tests run on a database that can only be its only one. */
@Tag("full")
class OtherDatabasesTest {
  @AutoConfigureMockMvc
  @DirtiesContext
  abstract static class Loans {
    @Autowired MockMvc mvc;
    @Autowired Books books;

    @Test
    void loanTakesEffectOnceAndARefusalNotAtAll() throws Exception {
      lendTheOnlyCopyOf("emma");
    }

    @Test
    @Transactional
    void soItDoesInTheTestsOwnTransaction() throws Exception {
      lendTheOnlyCopyOf("ulysses");
    }

    private void lendTheOnlyCopyOf(String title) throws Exception {
      books.save(new Book(title, 1));
      String path = "/books/" + title + "/loans";

      assertThat(send(mvc, path, title).getStatus()).isEqualTo(200);
      assertThat(send(mvc, path, title).getHeader("Idempotent-Replayed")).isEqualTo("true");
      assertThat(send(mvc, path, title + "-again").getStatus()).isEqualTo(409);

      assertThat(books.findById(title).orElseThrow().copies).isZero();
    }
  }

  @Nested
  @SpringBootTest(properties = "spring.datasource.embedded-database-connection=hsqldb")
  class OnBootsHsqldb extends Loans {}

  @Nested
  @SpringBootTest(properties = "spring.datasource.embedded-database-connection=derby")
  class OnBootsDerby extends Loans {}

  @Nested
  @SpringBootTest
  @AutoConfigureTestDatabase(connection = EmbeddedDatabaseConnection.HSQLDB)
  class ReplacedByHsqldb extends Loans {}

  @Nested
  @SpringBootTest
  @AutoConfigureTestDatabase(connection = EmbeddedDatabaseConnection.DERBY)
  class ReplacedByDerby extends Loans {}

  @Nested
  @SpringBootTest(
      properties = {"spring.jpa.hibernate.ddl-auto=update", "etx.require-durability=true"})
  class OnMySql extends Loans {
    private static final DatabaseServer SERVER = DatabaseKind.MYSQL.start("library");

    @DynamicPropertySource
    static void database(DynamicPropertyRegistry properties) {
      TestDatabase library = SERVER.database("library");
      properties.add("spring.datasource.url", library::url);
      properties.add("spring.datasource.username", library::user);
      properties.add("spring.datasource.password", library::password);
    }

    @AfterAll
    static void stop() {
      SERVER.close();
    }
  }
}
