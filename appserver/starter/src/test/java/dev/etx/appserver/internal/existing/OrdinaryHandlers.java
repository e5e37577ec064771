package dev.etx.appserver.internal.existing;

import static dev.etx.appserver.internal.existing.Shop.caught;

import java.sql.Connection;
import java.sql.ResultSet;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import net.javacrumbs.shedlock.core.DefaultLockingTaskExecutor;
import net.javacrumbs.shedlock.core.LockConfiguration;
import net.javacrumbs.shedlock.provider.jdbctemplate.JdbcTemplateLockProvider;
import org.springframework.jdbc.core.ConnectionCallback;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.annotation.Propagation;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** Handlers as applications had them before Etx. Each answers with all that it has seen. */
enum OrdinaryHandlers {
  ERASES_A_PASSWORD_FROM_ITS_ANSWER(
      shop -> {
        Customer customer =
            shop.services().call(() -> shop.customers().save(new Customer(3, "cyd")));
        customer.password = null;
        return customer.name;
      }),
  CHANGES_AN_ENTITY_IN_A_READ_ONLY_SERVICE(
      shop -> shop.services().read(() -> shop.load(1).name = "changed")),
  CHANGES_AN_ENTITY_BETWEEN_TWO_SERVICES(
      shop -> {
        shop.load(1).name = "changed";
        return shop.services().call(() -> shop.load(2).name = "too");
      }),
  CATCHES_A_SERVICES_DUPLICATE_KEY(
      shop ->
          List.of(
              shop.services().call(() -> shop.note("first")),
              caught(
                  () -> shop.services().run(() -> shop.customers().save(new Customer(3, "ada")))),
              shop.services().call(() -> shop.customers().save(new Customer(3, "cyd"))).name)),
  CATCHES_A_FAILURE_OF_ITS_FIRST_SERVICE(
      shop ->
          List.of(
              caught(
                  () -> shop.services().run(() -> List.of(shop.note("undone"), shop.note("old")))),
              shop.note("kept"))),
  CATCHES_A_FAILED_STATEMENT_OUTSIDE_A_TRANSACTION(
      shop ->
          List.of(
              caught(() -> shop.note("old")),
              shop.note("first"),
              caught(() -> shop.note("first")),
              shop.note("second"),
              shop.notes())),
  SWALLOWS_A_FAILED_STATEMENT_INSIDE_A_SERVICE(
      shop ->
          List.of(
              shop.note("first"),
              shop.services().call(() -> shop.note("second") + caught(() -> shop.note("old"))),
              shop.notes())),
  CATCHES_THE_FAILURE_OF_A_JOINED_SERVICE(
      shop ->
          caught(
                  () ->
                      shop.services()
                          .run(
                              () ->
                                  List.of(
                                      shop.note("undone"),
                                      caught(() -> shop.services().run(Shop::fail)))))
              + shop.note("kept")),
  READS_AND_THEN_CALLS_A_SERIALIZABLE_SERVICE(
      shop ->
          List.of(
              shop.load(1).name,
              shop.notes(),
              shop.services()
                  .serializable(
                      () ->
                          shop.note("new")
                              + " at "
                              + shop.jdbc()
                                  .execute(
                                      (ConnectionCallback<Integer>)
                                          Connection::getTransactionIsolation)),
              shop.note("later"))),
  WRITES_IN_A_READ_ONLY_SERVICE(
      shop -> caught(() -> shop.services().read(() -> shop.note("new"))).equals("nothing")),
  LOADS_A_COLLECTION_AFTER_THE_SERVICE(
      shop -> {
        Customer customer = shop.load(1);
        return caught(() -> customer.tags.size());
      }),
  PERSISTS_OUTSIDE_A_TRANSACTION(
      shop -> caught(() -> shop.entities().persist(new Customer(3, "cyd")))),
  CALLS_MANDATORY_AND_NEVER(
      shop ->
          Stream.of(
                  Propagation.MANDATORY,
                  Propagation.NEVER,
                  Propagation.SUPPORTS,
                  Propagation.NESTED)
              .map(
                  propagation ->
                      caught(
                          () ->
                              shop.template(propagation)
                                  .execute(status -> shop.note(propagation.name()))))
              .toList()),
  AUDITS_BESIDE_A_SERVICE_THAT_FAILS(
      shop -> {
        shop.note("first");
        shop.services().aside(() -> shop.audit("before"));
        return caught(
            () ->
                shop.services()
                    .run(
                        () -> {
                          shop.audit("undone");
                          shop.services().aside(() -> shop.audit("during"));
                          Shop.fail();
                        }));
      }),
  RUNS_TRANSACTIONS_BY_HAND(
      shop ->
          shop.onConnection(
              connection -> {
                connection.setAutoCommit(false);
                for (String text : List.of("kept", "undone", "kept too", "forgotten")) {
                  connection.createStatement().execute("INSERT INTO note VALUES ('" + text + "')");
                  if (text.startsWith("kept")) {
                    connection.commit();
                  } else if (text.equals("undone")) {
                    connection.rollback();
                  }
                }
                return connection.getAutoCommit();
              })),
  TAKES_A_SHEDLOCK_LOCK(
      shop ->
          List.of(
              underLock(shop, "bare"),
              underLock(shop, "again"),
              shop.services().call(() -> underLock(shop, "inside")),
              underLock(shop, "after"))),
  SKIPS_A_LISTENER_OF_A_SERVICE_THAT_FAILS(
      shop -> {
        Consumer<String> announce =
            what ->
                shop.context()
                    .publishEvent(
                        new Services.AfterCommit(
                            () -> shop.services().aside(() -> shop.audit(what))));
        shop.services().run(() -> announce.accept("committed"));
        announce.accept("in no transaction");
        return caught(
            () ->
                shop.services()
                    .run(
                        () -> {
                          announce.accept("rolled back");
                          Shop.fail();
                        }));
      }),
  CALLS_A_SERVICE_FOR_EACH_ROW_THAT_IT_STREAMS(
      shop ->
          shop.onConnection(
              connection -> {
                connection.setAutoCommit(false);
                ResultSet rows =
                    connection.createStatement().executeQuery("SELECT name FROM customer");
                while (rows.next()) {
                  String name = rows.getString(1);
                  shop.services().run(() -> shop.note(name));
                }
                return "";
              })),
  CATCHES_A_DUPLICATE_WHILE_IT_FETCHES_ROWS(
      shop -> {
        var jdbc = new JdbcTemplate(shop.dataSource());
        jdbc.setFetchSize(1);
        shop.note("ada");
        return jdbc.query(
            "SELECT name FROM customer ORDER BY id",
            (row, n) -> {
              String name = row.getString(1);
              return caught(() -> shop.note(name));
            });
      }),
  GATHERS_WORK_FOR_EACH_TRANSACTIONS_COMMIT(
      shop -> {
        shop.services().run(() -> List.of(gather(shop, "a"), gather(shop, "b")));
        caught(() -> shop.services().run(() -> List.of(gather(shop, "undone"), shop.note("old"))));
        return shop.services().call(() -> gather(shop, "c"));
      });

  final Function<Shop, Object> handler;

  OrdinaryHandlers(Function<Shop, Object> handler) {
    this.handler = handler;
  }

  private static boolean underLock(Shop shop, String note) {
    var ran = new AtomicBoolean();
    Runnable task = () -> ran.set(shop.note(note) == 1);
    new DefaultLockingTaskExecutor(new JdbcTemplateLockProvider(shop.dataSource()))
        .executeWithLock(
            task,
            new LockConfiguration(
                Instant.now(),
                note.equals("again") ? "bare" : note,
                Duration.ofMinutes(1),
                Duration.ZERO));
    return ran.get();
  }

  /**
   * The usual way to do one thing for each transaction: a resource and a callback that unbinds it.
   */
  @SuppressWarnings("unchecked")
  private static boolean gather(Shop shop, String item) {
    if (!TransactionSynchronizationManager.hasResource("batch")) {
      TransactionSynchronizationManager.bindResource("batch", new ArrayList<String>());
      TransactionSynchronizationManager.registerSynchronization(
          new TransactionSynchronization() {
            @Override
            public void afterCommit() {
              String batch = TransactionSynchronizationManager.getResource("batch").toString();
              shop.services().aside(() -> shop.audit(batch));
            }

            @Override
            public void afterCompletion(int status) {
              TransactionSynchronizationManager.unbindResource("batch");
            }
          });
    }
    return ((List<String>) TransactionSynchronizationManager.getResource("batch")).add(item);
  }
}
