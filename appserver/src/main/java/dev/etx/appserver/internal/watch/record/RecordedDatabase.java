package dev.etx.appserver.internal.watch.record;

import static java.util.Objects.requireNonNull;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.Receipt;
import dev.etx.appserver.internal.model.Verdict;
import dev.etx.appserver.internal.port.Archive;
import dev.etx.appserver.internal.port.Database;
import dev.etx.appserver.internal.port.Reply;
import dev.etx.appserver.internal.port.Reply.Done;
import dev.etx.appserver.internal.watch.feed.Journal;
import dev.etx.appserver.internal.watch.feed.Kind;
import dev.etx.consensus.internal.register.Incarnation;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;

/** Records the calls that finish an attempt or tell of one. */
record RecordedDatabase(Journal journal, Listings listings, Database database) implements Database {
  @Override
  public String name() {
    return database.name();
  }

  @Override
  public void receipt(UUID request, Consumer<Reply<Optional<Receipt>>> done) {
    database.receipt(
        request,
        reply -> {
          if (reply instanceof Reply.Ok<Optional<Receipt>> ok && ok.value().isPresent()) {
            journal.step(Kind.FOUND, ok.value().get().attempt(), name(), null);
          }
          done.accept(reply);
        });
  }

  @Override
  public void answered(List<UUID> requests, Consumer<Reply<Set<UUID>>> done) {
    database.answered(requests, done);
  }

  @Override
  public void store(Receipt receipt, Consumer<Reply<Done>> done) {
    String outcome = requireNonNull(receipt.stored()).answer().outcome().name();
    journal.step(Kind.STORE, receipt.attempt(), name(), outcome);
    database.store(receipt, Commands.acknowledged(journal, receipt.attempt(), name(), done));
  }

  @Override
  public void prepared(Consumer<Reply<List<Attempt>>> done) {
    database.prepared(
        reply -> {
          if (reply instanceof Reply.Ok<List<Attempt>> ok) {
            listings.listed(name(), ok.value());
          }
          done.accept(reply);
        });
  }

  @Override
  public void finish(Attempt attempt, Verdict verdict, Consumer<Reply<Done>> done) {
    listings.actOn(attempt);
    journal.step(verdict == Verdict.COMMIT ? Kind.COMMIT : Kind.ROLLBACK, attempt, name(), null);
    database.finish(attempt, verdict, Commands.acknowledged(journal, attempt, name(), done));
  }

  @Override
  public void evict(Incarnation incarnation, Consumer<Reply<Done>> done) {
    database.evict(incarnation, done);
  }

  @Override
  public void fence(Incarnation incarnation, Consumer<Reply<Done>> done) {
    database.fence(incarnation, done);
  }

  @Override
  public Archive archive() {
    return database.archive();
  }
}
