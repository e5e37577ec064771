package dev.etx.appserver.internal.watch.record;

import static java.util.Objects.requireNonNull;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.Receipt;
import dev.etx.appserver.internal.model.Verdict;
import dev.etx.appserver.internal.port.DatabasePort;
import dev.etx.appserver.internal.port.DatabaseReply;
import dev.etx.appserver.internal.port.DatabaseReply.Done;
import dev.etx.appserver.internal.port.ReceiptArchive;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.watch.feed.EventJournal;
import dev.etx.appserver.internal.watch.feed.EventKind;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;

/** Records the calls that finish an attempt or tell of one. */
record RecordedDatabase(EventJournal journal, PreparedListings listings, DatabasePort database)
    implements DatabasePort {
  @Override
  public String name() {
    return database.name();
  }

  @Override
  public void receipt(UUID request, Consumer<DatabaseReply<Optional<Receipt>>> done) {
    database.receipt(
        request,
        reply -> {
          if (reply instanceof DatabaseReply.Ok<Optional<Receipt>> ok && ok.value().isPresent()) {
            journal.step(EventKind.FOUND, ok.value().get().attempt(), name(), null);
          }
          done.accept(reply);
        });
  }

  @Override
  public void answered(List<UUID> requests, Consumer<DatabaseReply<Set<UUID>>> done) {
    database.answered(requests, done);
  }

  @Override
  public void store(Receipt receipt, Consumer<DatabaseReply<Done>> done) {
    String outcome = requireNonNull(receipt.stored()).answer().outcome().name();
    journal.step(EventKind.STORE, receipt.attempt(), name(), outcome);
    database.store(receipt, ReplyRecording.acknowledged(journal, receipt.attempt(), name(), done));
  }

  @Override
  public void prepared(Consumer<DatabaseReply<List<Attempt>>> done) {
    database.prepared(
        reply -> {
          if (reply instanceof DatabaseReply.Ok<List<Attempt>> ok) {
            listings.listed(name(), ok.value());
          }
          done.accept(reply);
        });
  }

  @Override
  public void finish(Attempt attempt, Verdict verdict, Consumer<DatabaseReply<Done>> done) {
    listings.actOn(attempt);
    journal.step(
        verdict == Verdict.COMMIT ? EventKind.COMMIT : EventKind.ROLLBACK, attempt, name(), null);
    database.finish(attempt, verdict, ReplyRecording.acknowledged(journal, attempt, name(), done));
  }

  @Override
  public void evict(Incarnation incarnation, Consumer<DatabaseReply<Done>> done) {
    database.evict(incarnation, done);
  }

  @Override
  public void fence(Incarnation incarnation, Consumer<DatabaseReply<Done>> done) {
    database.fence(incarnation, done);
  }

  @Override
  public ReceiptArchive archive() {
    return database.archive();
  }
}
