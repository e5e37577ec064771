package dev.etx.appserver.internal.existing;

import dev.etx.testbed.internal.database.DatabaseKind;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.Stream;
import org.springframework.transaction.annotation.Propagation;
import org.springframework.transaction.support.TransactionTemplate;

/**
 * A handler made of random steps. It stays clear of the differences that the docs list: independent
 * work has a table of its own, and a bare connection is only taken outside a transaction.
 */
final class GeneratedHandler implements Function<Shop, Object> {
  private static final int MAX_DEPTH = 3;

  private record Step(String name, Function<HandlerState, Object> action) {}

  private static final class HandlerState {
    private final Shop shop;
    private final List<String> seen = new ArrayList<>();
    private Customer held;

    HandlerState(Shop shop) {
      this.shop = shop;
    }

    void run(List<Step> steps) {
      for (Step step : steps) {
        seen.add(step.name() + "=" + step.action().apply(this));
      }
    }
  }

  /** Where a step stands. */
  private record Place(int depth, boolean inTransaction, boolean independent) {}

  private final SplittableRandom random;
  private final DatabaseKind kind;
  private final List<Step> steps;
  private boolean touchedEntity;

  GeneratedHandler(long seed, DatabaseKind kind) {
    this.random = new SplittableRandom(seed);
    this.kind = kind;
    this.steps = steps(new Place(0, false, false), 2 + random.nextInt(5));
  }

  @Override
  public Object apply(Shop shop) {
    var state = new HandlerState(shop);
    state.run(steps);
    return String.join("\n", state.seen);
  }

  private List<Step> steps(Place place, int count) {
    return Stream.generate(() -> step(place)).limit(count).toList();
  }

  private Step step(Place place) {
    int choice = random.nextInt(place.depth() < MAX_DEPTH ? 10 : 6);
    Step step;
    if (choice >= 6) {
      step = service(place);
    } else if (place.independent()) {
      String what = "audit " + random.nextInt(9);
      step = new Step(what, state -> Shop.caught(() -> state.shop.audit(what)));
    } else {
      step = choice < 3 ? jpa() : jdbc(place);
    }
    // The handler catches everything, and a service some of it.
    return place.depth() == 0 || random.nextInt(3) == 0 ? catching(step) : step;
  }

  private static Step catching(Step step) {
    return new Step(
        "try " + step.name(),
        state -> {
          try {
            return step.action().apply(state);
          } catch (RuntimeException e) {
            return e instanceof ArithmeticException ? "its own exception" : "an exception";
          }
        });
  }

  private Step service(Place place) {
    Propagation propagation =
        random.nextBoolean()
            ? Propagation.REQUIRED
            : Propagation.values()[random.nextInt(Propagation.values().length)];
    boolean leaves =
        propagation == Propagation.REQUIRES_NEW || propagation == Propagation.NOT_SUPPORTED;
    // Under open-in-view it would flush that entity, whose row the request may hold.
    if (leaves && touchedEntity && !place.inTransaction()) {
      return service(place);
    }
    boolean inTransaction =
        switch (propagation) {
          case REQUIRED, REQUIRES_NEW, NESTED, MANDATORY -> true;
          case SUPPORTS -> place.inTransaction();
          case NOT_SUPPORTED, NEVER -> false;
        };
    boolean readOnly = random.nextInt(6) == 0;
    int ending = random.nextInt(8);
    List<Step> body =
        steps(
            new Place(place.depth() + 1, inTransaction, place.independent() || leaves),
            1 + random.nextInt(3));
    return new Step(
        propagation + (readOnly ? " read-only" : "") + " ending " + ending,
        state -> {
          TransactionTemplate template = state.shop.template(propagation);
          template.setReadOnly(readOnly);
          state.seen.add("enter " + propagation);
          return template.execute(
              status -> {
                state.run(body);
                if (ending == 0) {
                  Shop.fail();
                } else if (ending == 1) {
                  status.setRollbackOnly();
                }
                return "done";
              });
        });
  }

  private Step jpa() {
    int id = 1 + random.nextInt(4);
    String name = List.of("ada", "cyd", "dot", "eve", "fay").get(random.nextInt(5));
    int choice = random.nextInt(7);
    touchedEntity |= choice < 5;
    return switch (choice) {
      case 0 ->
          new Step(
              "add " + id + name,
              state -> (state.held = state.shop.customers().save(new Customer(id, name))).name);
      case 1, 2 -> new Step("load " + id, state -> (state.held = state.shop.load(id)).name);
      case 3 ->
          new Step(
              "rename " + name, state -> state.held == null ? "nobody" : (state.held.name = name));
      case 4 ->
          new Step(
              "save",
              state ->
                  state.held == null ? "nobody" : state.shop.customers().save(state.held).name);
      case 5 -> new Step("find " + name, state -> state.shop.customers().findByName(name).size());
      default ->
          new Step(
              "delete " + id,
              state -> Shop.caught(() -> state.shop.customers().deleteById(id)).equals("nothing"));
    };
  }

  private Step jdbc(Place place) {
    String text = List.of("old", "a", "b", "c", "d", "e").get(random.nextInt(6));
    boolean commits = random.nextBoolean();
    return switch (random.nextInt(6)) {
      case 0 -> new Step("notes", state -> state.shop.notes());
      case 1 ->
          new Step(
              "erase " + text,
              state -> state.shop.jdbc().update("DELETE FROM note WHERE text = ?", text));
      case 2 ->
          place.inTransaction()
              ? inTenant(text)
              : new Step(
                  "by hand " + text + " " + commits, state -> byHand(state.shop, text, commits));
      default -> new Step("note " + text, state -> state.shop.note(text));
    };
  }

  /** On PostgreSQL the setting lasts as long as the transaction, and elsewhere the step ends it. */
  private Step inTenant(String text) {
    if (kind == DatabaseKind.POSTGRESQL) {
      String set =
          random.nextBoolean()
              ? "SET LOCAL search_path = tenant, public"
              : "SELECT set_config('search_path', 'tenant, public', true)";
      return new Step(
          set,
          state -> {
            state.shop.jdbc().execute(set);
            return state.shop.note(text);
          });
    }
    boolean h2 = kind == DatabaseKind.H2;
    return new Step(
        "tenant " + text,
        state -> {
          state.shop.jdbc().execute(h2 ? "SET SCHEMA tenant" : "USE tenant");
          try {
            return state.shop.note(text);
          } finally {
            state.shop.jdbc().execute(h2 ? "SET SCHEMA public" : "USE shop");
          }
        });
  }

  private static Object byHand(Shop shop, String text, boolean commits) {
    return shop.onConnection(
        connection -> {
          connection.setAutoCommit(false);
          int rows =
              connection
                  .createStatement()
                  .executeUpdate("INSERT INTO note VALUES ('" + text + "')");
          if (commits) {
            connection.commit();
          } else {
            connection.rollback();
          }
          return rows;
        });
  }
}
