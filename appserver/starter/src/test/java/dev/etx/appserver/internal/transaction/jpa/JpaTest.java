package dev.etx.appserver.internal.transaction.jpa;

import static dev.etx.appserver.internal.boot.fixture.Servers.WEST;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.etx.appserver.internal.boot.fixture.Application;
import dev.etx.appserver.internal.boot.fixture.Servers;
import dev.etx.testbed.internal.database.TestDatabase;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.transaction.RollbackException;
import jakarta.transaction.Synchronization;
import jakarta.transaction.SystemException;
import jakarta.transaction.TransactionManager;
import jakarta.transaction.TransactionSynchronizationRegistry;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import javax.sql.DataSource;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.jpa.EntityManagerFactoryBuilder;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.dao.DataIntegrityViolationException;
import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.orm.jpa.LocalContainerEntityManagerFactoryBean;
import org.springframework.orm.jpa.SharedEntityManagerCreator;
import org.springframework.orm.jpa.support.OpenEntityManagerInViewInterceptor;
import org.springframework.transaction.NestedTransactionNotSupportedException;
import org.springframework.transaction.UnexpectedRollbackException;
import org.springframework.transaction.annotation.Propagation;
import org.springframework.transaction.support.TransactionTemplate;
import org.springframework.web.context.request.ServletWebRequest;

/** Two persistence units, with each attempt as one transaction. */
class JpaTest {
  private static final TestDatabase HOME = Servers.fresh("desk");

  /** Flyway refuses a schema that is not empty, so it must come before Etx's tables. */
  @AutoClose
  private static final Application APP =
      Application.on(HOME, WEST)
          .with("etx.single-transaction", true)
          .with("spring.flyway.locations", "classpath:notes")
          .start(TwoUnits.class)
          .awaitReady();

  private final Notebook notebook = APP.bean(Notebook.class);
  private final Notes notes = APP.bean(Notes.class);
  private final String id = UUID.randomUUID().toString();

  @Configuration(proxyBeanMethods = false)
  @EnableAutoConfiguration
  @Import(Notebook.class)
  static class TwoUnits {
    @Bean(defaultCandidate = false)
    LocalContainerEntityManagerFactoryBean westUnit(
        EntityManagerFactoryBuilder builder, @Qualifier("west") DataSource west) {
      return builder
          .dataSource(west)
          .packages(Note.class)
          .persistenceUnit("west")
          .properties(Map.of("hibernate.hbm2ddl.auto", "create"))
          .build();
    }
  }

  @Test
  void twoPersistenceUnitsAreFlushedBeforePrepareAndCommitTogether() {
    EntityManager west =
        SharedEntityManagerCreator.createSharedEntityManager(
            APP.context().getBean("westUnit", EntityManagerFactory.class));

    run(
        () -> {
          notebook.add(id, "draft " + id).text = "east " + id;
          west.persist(new Note(id, "west"));
          assertThat(notebook.announcements(id)).isZero();
        });

    assertThat(text(HOME, id)).containsExactly("east " + id);
    assertThat(text(WEST, id)).containsExactly("west");
    assertThat(notebook.announcements(id)).isEqualTo(1);
  }

  @Test
  void aServiceStillFlushesAtItsEndSoItsCallerSeesItsWritesAndErrors() {
    Runnable handler =
        () -> {
          notebook.add(id, id);
          var sql = APP.jdbc(HOME).sql("SELECT text FROM note WHERE id = ?").param(id);
          assertThat(sql.query(String.class).list()).containsExactly(id);
          notebook.addAside("aside " + id);
          assertThatThrownBy(() -> notebook.add("twin " + id, id))
              .isInstanceOf(DataIntegrityViolationException.class);
        };

    assertThatThrownBy(() -> run(handler)).hasCauseInstanceOf(UnexpectedRollbackException.class);
    assertThat(text(HOME, id)).isEmpty();
    assertThat(text(HOME, "aside " + id)).hasSize(1);
    assertThat(notebook.announcements(id)).isZero();
  }

  @Test
  void aLostOptimisticRaceGetsAnotherAttemptWithAFreshContextAlsoUnderOpenInView() {
    notebook.add(id, id);
    List<Note> loaded = new ArrayList<>();
    Runnable handler =
        () -> {
          Note note = notes.findById(id).orElseThrow();
          loaded.add(note);
          if (loaded.size() == 2) {
            HOME.execute("UPDATE note SET text = id || '?', version = 5 WHERE id = '" + id + "'");
          }
          note.text += "!";
        };

    inView(
        () -> {
          loaded.add(notes.findById(id).orElseThrow());
          run(handler);
          assertThat(notes.findById(id)).containsSame(loaded.get(0));
        });

    assertThat(loaded).hasSize(3).doesNotHaveDuplicates();
    assertThat(text(HOME, id)).containsExactly(id + "?!");
  }

  @Test
  void openInViewInsideTheAttemptSharesItsContext() {
    notebook.add(id, id);

    run(() -> inView(() -> notes.findById(id).orElseThrow().text += "!"));

    assertThat(text(HOME, id)).containsExactly(id + "!");
  }

  @Test
  void outsideARequestAnEntityLoadedInTheViewIsSavedByATransactionThatOnlyChangesIt() {
    notebook.add(id, id);

    inView(
        () -> {
          Note note = notes.findById(id).orElseThrow();
          notebook.edit(() -> note.text += "!");
        });

    assertThat(text(HOME, id)).containsExactly(id + "!");
    assertThat(notebook.announcements(id)).isEqualTo(1);
  }

  @Test
  void outsideARequestAFlushErrorAtCommitIsTranslated() {
    notebook.add(id, id);

    assertThatThrownBy(() -> notebook.add("twin " + id, id))
        .isInstanceOf(DataIntegrityViolationException.class);
  }

  @Test
  void aReadOnlyTransactionSavesNothing() {
    notebook.add(id, id);
    TransactionTemplate readOnly = APP.template(Propagation.REQUIRED);
    readOnly.setReadOnly(true);

    readOnly.executeWithoutResult(status -> notes.findById(id).orElseThrow().text += "!");

    assertThat(text(HOME, id)).containsExactly(id);
  }

  @Test
  void aSavepointIsRefusedSinceItCannotRestoreAPersistenceContext() {
    assertThatThrownBy(() -> run(() -> APP.in(Propagation.NESTED, () -> notebook.add(id, id))))
        .hasCauseInstanceOf(NestedTransactionNotSupportedException.class);
  }

  @Test
  void whatASynchronizationChangesBeforeCompletionIsStillFlushed() {
    notebook.add(id, id);

    notebook.edit(
        () -> {
          Note note = notes.findById(id).orElseThrow();
          beforeCompletion(() -> note.text += "!");
        });

    assertThat(text(HOME, id)).containsExactly(id + "!");
  }

  @Test
  void aContextThatOpensInARollbackOnlyTransactionStillReads() {
    notebook.add(id, id);
    Runnable work =
        () -> {
          APP.bean(TransactionSynchronizationRegistry.class).setRollbackOnly();
          assertThat(notes.findById(id)).isPresent();
        };

    assertThatThrownBy(() -> notebook.edit(work)).isInstanceOf(UnexpectedRollbackException.class);
  }

  private static void beforeCompletion(Runnable action) {
    var synchronization =
        new Synchronization() {
          @Override
          public void beforeCompletion() {
            action.run();
          }

          @Override
          public void afterCompletion(int status) {}
        };
    try {
      APP.bean(TransactionManager.class).getTransaction().registerSynchronization(synchronization);
    } catch (RollbackException | SystemException e) {
      throw new AssertionError(e);
    }
  }

  private void run(Runnable handler) {
    APP.once().execute(id, handler);
  }

  private static void inView(Runnable view) {
    var interceptor = new OpenEntityManagerInViewInterceptor();
    interceptor.setEntityManagerFactory(APP.bean(EntityManagerFactory.class));
    var request = new ServletWebRequest(new MockHttpServletRequest());
    interceptor.preHandle(request);
    try {
      view.run();
    } finally {
      interceptor.afterCompletion(request, null);
    }
  }

  private static List<String> text(TestDatabase database, String id) {
    return database.query("SELECT text FROM note WHERE id = '" + id + "'");
  }
}
