package dev.etx.verification.internal.simulation.database;

import dev.etx.appserver.internal.port.DatabaseReply;
import dev.etx.appserver.internal.port.DatabaseReply.Done;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.spi.ReplicaBoard;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** One incarnation's use of the replicas' tables, which travels and fails as any statement does. */
public record SimulatedBoard(SimulatedPool pool, SimulatedDatabase home, Incarnation self)
    implements ReplicaBoard {

  /** A row of etx_replica, with the messages for it. */
  record Row(String name, Set<UUID> running, long beatMillis, List<Letter> letters) {}

  @Override
  public void beat(String name, Set<UUID> running, Consumer<DatabaseReply<Done>> done) {
    change(
        () ->
            home.replicas.put(
                self, new Row(name, running, home.tables().clockMillis(), letters(self))),
        done);
  }

  @Override
  public void leave(Consumer<DatabaseReply<Done>> done) {
    remove(self, done);
  }

  @Override
  public void list(Consumer<DatabaseReply<List<Presence>>> done) {
    pool.query(
        StatementVerb.LIST_REPLICAS,
        "",
        () ->
            home.replicas.entrySet().stream()
                .map(
                    row ->
                        new Presence(
                            row.getKey(),
                            row.getValue().name(),
                            home.tables().clockMillis() - row.getValue().beatMillis()))
                .toList(),
        done);
  }

  @Override
  public void isGone(Incarnation incarnation, Consumer<DatabaseReply<Boolean>> done) {
    read(() -> !home.isConnected(incarnation), done);
  }

  @Override
  public void runners(UUID request, Consumer<DatabaseReply<List<Incarnation>>> done) {
    read(
        () ->
            home.replicas.entrySet().stream()
                .filter(row -> row.getValue().running().contains(request))
                .map(Map.Entry::getKey)
                .toList(),
        done);
  }

  @Override
  public void remove(Incarnation incarnation, Consumer<DatabaseReply<Done>> done) {
    change(() -> home.replicas.remove(incarnation), done);
  }

  @Override
  public void send(List<Letter> letters, Consumer<DatabaseReply<Done>> done) {
    change(
        () ->
            letters.forEach(letter -> letters(letter.other()).add(new Letter(self, letter.note()))),
        done);
  }

  @Override
  public void receive(Consumer<DatabaseReply<List<Letter>>> done) {
    read(
        () -> {
          List<Letter> taken = List.copyOf(letters(self));
          letters(self).clear();
          return taken;
        },
        done);
  }

  private List<Letter> letters(Incarnation recipient) {
    Row row = home.replicas.get(recipient);
    return row == null ? new ArrayList<>() : row.letters();
  }

  private <T> void read(Supplier<T> query, Consumer<DatabaseReply<T>> done) {
    pool.query(StatementVerb.BOARD, "", query, done);
  }

  private void change(Runnable write, Consumer<DatabaseReply<Done>> done) {
    pool.update(StatementVerb.BOARD, "", write, done);
  }
}
