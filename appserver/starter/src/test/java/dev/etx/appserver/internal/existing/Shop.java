package dev.etx.appserver.internal.existing;

import jakarta.persistence.EntityManager;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import javax.sql.DataSource;
import org.springframework.context.ApplicationContext;
import org.springframework.jdbc.core.ConnectionCallback;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.annotation.Propagation;
import org.springframework.transaction.support.TransactionTemplate;

/** What the handlers of an application that knows nothing of Etx work with. */
record Shop(
    Services services,
    Customers customers,
    EntityManager entities,
    JdbcTemplate jdbc,
    DataSource dataSource,
    PlatformTransactionManager manager,
    ApplicationContext context) {
  Customer load(int id) {
    return customers.findById(id).orElseThrow();
  }

  int note(String text) {
    return jdbc.update("INSERT INTO note VALUES (?)", text);
  }

  List<String> notes() {
    return jdbc.queryForList("SELECT text FROM note ORDER BY text", String.class);
  }

  void audit(String what) {
    entities.persist(new AuditEntry(what));
  }

  TransactionTemplate template(Propagation propagation) {
    var template = new TransactionTemplate(manager);
    template.setPropagationBehavior(propagation.value());
    return template;
  }

  <T> T onConnection(ConnectionCallback<T> work) {
    try (Connection connection = dataSource.getConnection()) {
      return work.doInConnection(connection);
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
  }

  /** The class of what the work throws, as a handler that catches it would see it. */
  static String caught(Runnable work) {
    try {
      work.run();
      return "nothing";
    } catch (RuntimeException e) {
      return e.getClass().getSimpleName();
    }
  }

  static void fail() {
    throw new ArithmeticException();
  }
}
