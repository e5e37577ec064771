package dev.etx.appserver.internal.trace;

import static dev.etx.appserver.internal.trace.TraceWriter.onSuccess;
import static java.util.Objects.requireNonNull;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.Receipt;
import dev.etx.appserver.internal.model.Verdict;
import dev.etx.appserver.internal.port.DatabasePort;
import dev.etx.appserver.internal.port.DatabaseReply;
import dev.etx.appserver.internal.port.DatabaseReply.Done;
import dev.etx.appserver.internal.port.ReceiptArchive;
import dev.etx.appserver.internal.register.Incarnation;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;

/**
 * Logs the calls that change a database or tell of a receipt.
 *
 * @param settles settlers read through it, so it also matters when a read finds nothing
 */
record TracedDatabase(TraceWriter steps, DatabasePort database, boolean settles)
    implements DatabasePort {

  @Override
  public String name() {
    return database.name();
  }

  @Override
  public void receipt(UUID request, Consumer<DatabaseReply<Optional<Receipt>>> done) {
    long began = steps.log().tick();
    Consumer<Optional<Receipt>> step =
        found -> {
          found.ifPresent(receipt -> steps.findCommitted(receipt.attempt(), name()));
          if (settles) {
            steps.read(request, name(), found.map(Receipt::attempt), began);
          }
        };
    database.receipt(request, onSuccess(step, done));
  }

  @Override
  public void answered(List<UUID> requests, Consumer<DatabaseReply<Set<UUID>>> done) {
    database.answered(requests, done);
  }

  @Override
  public void store(Receipt receipt, Consumer<DatabaseReply<Done>> done) {
    steps.store(receipt.attempt(), name(), requireNonNull(receipt.stored()).answer());
    database.store(receipt, onSuccess(ok -> steps.findCommitted(receipt.attempt(), name()), done));
  }

  @Override
  public void prepared(Consumer<DatabaseReply<List<Attempt>>> done) {
    database.prepared(done);
  }

  @Override
  public void finish(Attempt attempt, Verdict verdict, Consumer<DatabaseReply<Done>> done) {
    steps.apply(attempt, name(), verdict);
    database.finish(attempt, verdict, done);
  }

  @Override
  public void evict(Incarnation incarnation, Consumer<DatabaseReply<Done>> done) {
    database.evict(incarnation, done);
  }

  /** Until a fence is confirmed, its victim's commands may still arrive. */
  @Override
  public void fence(Incarnation incarnation, Consumer<DatabaseReply<Done>> done) {
    database.fence(incarnation, onSuccess(ok -> steps.fence(incarnation, name()), done));
  }

  @Override
  public ReceiptArchive archive() {
    return new TracedArchive(steps, name(), database.archive());
  }
}
