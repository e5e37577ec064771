package dev.etx.appserver.internal.protocol;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.Receipt;
import dev.etx.appserver.internal.port.DatabasePort;
import dev.etx.appserver.internal.port.DatabaseReply;
import dev.etx.appserver.internal.port.ProtocolObserver;
import dev.etx.appserver.internal.register.Incarnation;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/** All of a cluster's databases, and the questions that are put to several of them at once. */
final class ClusterDatabases {
  private final Map<String, DatabasePort> byName = new LinkedHashMap<>();
  private final Map<Removal, List<Consumer<Boolean>>> underWay = new HashMap<>();
  private final ProtocolObserver observer;

  ClusterDatabases(List<DatabasePort> databases, ProtocolObserver observer) {
    databases.forEach(database -> byName.put(database.name(), database));
    this.observer = observer;
  }

  Collection<DatabasePort> all() {
    return byName.values();
  }

  DatabasePort get(String name) {
    return Objects.requireNonNull(byName.get(name), name);
  }

  /** A receipt may name a database that has since been taken out of use. */
  boolean has(String name) {
    return byName.containsKey(name);
  }

  /** Looks in every database for a receipt of this attempt. */
  void evidence(Attempt attempt, Consumer<Evidence> done) {
    Map<String, Receipt> found = new TreeMap<>();
    ParallelSteps.all(
        all(),
        (database, read) ->
            database.receipt(
                attempt.request(),
                reply -> {
                  if (reply instanceof DatabaseReply.Ok<Optional<Receipt>> ok) {
                    ok.value()
                        .filter(r -> r.attempt().equals(attempt))
                        .ifPresent(receipt -> found.put(database.name(), receipt));
                  }
                  read.accept(reply.isOk());
                }),
        complete -> done.accept(new Evidence(found, complete)));
  }

  /** Lists the prepared branches in every database. */
  void inDoubt(Consumer<InDoubt> done) {
    list(DatabasePort::prepared, done);
  }

  /** The same, for a caller that relies on a branch which is not listed never coming back. */
  void unfinished(Consumer<InDoubt> done) {
    list((database, listed) -> database.archive().unfinished(listed), done);
  }

  private void list(
      BiConsumer<DatabasePort, Consumer<DatabaseReply<List<Attempt>>>> ask,
      Consumer<InDoubt> done) {
    Map<String, List<Attempt>> listed = new TreeMap<>();
    ParallelSteps.all(
        all(),
        (database, read) ->
            ask.accept(
                database,
                reply -> {
                  if (reply instanceof DatabaseReply.Ok<List<Attempt>> ok) {
                    listed.put(database.name(), ok.value());
                  }
                  read.accept(reply.isOk());
                }),
        complete -> done.accept(new InDoubt(listed, complete)));
  }

  void evict(Incarnation incarnation, DatabasePort database, Consumer<Boolean> done) {
    var removal = new Removal(incarnation, database.name(), false);
    if (isFirst(removal, done)) {
      database.evict(incarnation, reply -> end(removal, reply.isOk()));
    }
  }

  void fenceEverywhere(Incarnation incarnation, Consumer<Boolean> done) {
    ParallelSteps.all(all(), (database, fenced) -> fence(incarnation, database, fenced), done);
  }

  private void fence(Incarnation incarnation, DatabasePort database, Consumer<Boolean> done) {
    var removal = new Removal(incarnation, database.name(), true);
    if (isFirst(removal, done)) {
      database.fence(
          incarnation,
          reply -> {
            if (reply.isOk()) {
              observer.fenced(incarnation, database.name());
            }
            end(removal, reply.isOk());
          });
    }
  }

  /** A dead owner leaves many branches; they share one call to the database. */
  private boolean isFirst(Removal removal, Consumer<Boolean> done) {
    List<Consumer<Boolean>> waiting = underWay.computeIfAbsent(removal, r -> new ArrayList<>());
    waiting.add(done);
    return waiting.size() == 1;
  }

  private void end(Removal removal, boolean succeeded) {
    Objects.requireNonNull(underWay.remove(removal)).forEach(done -> done.accept(succeeded));
  }

  private record Removal(Incarnation incarnation, String database, boolean forGood) {}

  /**
   * An attempt's receipts by database.
   *
   * @param complete every database answered
   */
  record Evidence(Map<String, Receipt> receipts, boolean complete) {}

  /**
   * The prepared branches of each database that answered.
   *
   * @param complete every database answered
   */
  record InDoubt(Map<String, List<Attempt>> byDatabase, boolean complete) {
    List<Attempt> attempts() {
      return byDatabase.values().stream().flatMap(List::stream).distinct().toList();
    }
  }
}
