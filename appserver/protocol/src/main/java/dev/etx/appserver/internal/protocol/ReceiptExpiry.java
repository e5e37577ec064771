package dev.etx.appserver.internal.protocol;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.Receipt;
import dev.etx.appserver.internal.port.DatabasePort;
import dev.etx.appserver.internal.port.DatabaseReply;
import dev.etx.appserver.internal.register.Incarnation;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;

/**
 * Deletes one database's old receipts and fences, in small batches.
 *
 * <p>Each batch is picked first and the prepared branches are listed after. A receipt that can be
 * seen means that all its attempt's branches were prepared already, so one missing from the list is
 * finished for good, once that is durable. A wrong clock can therefore shorten the retention, but
 * never split an attempt.
 */
final class ReceiptExpiry {
  private static final int BATCH = 500;
  private static final long BETWEEN_BATCHES_MILLIS = 10;
  private static final long MAX_PERIOD_MILLIS = 5_000;

  /** Those next in turn look now and then, in case the first cannot reach the database. */
  private static final long PERIODS_PER_TURN = 12;

  private final NodeContext context;
  private final DatabasePort home;
  private final long retentionMillis;
  private final long periodMillis;
  private long skipped;

  ReceiptExpiry(NodeContext context, DatabasePort home) {
    this.context = context;
    this.home = home;
    retentionMillis = context.settings().retentionMillis();
    periodMillis =
        Math.max(
            context.settings().sweepMillis(), Math.min(MAX_PERIOD_MILLIS, retentionMillis / 4));
  }

  void start() {
    context.scheduler().after(periodMillis, this::run);
  }

  /** One server is enough, though it is safe for several to believe that they are the one. */
  private void run() {
    if (context.detector().hasMajority()
        && skipped++ >= PERIODS_PER_TURN * context.detector().rankForUpkeep()) {
      skipped = 0;
      nextBatch();
    } else {
      start();
    }
  }

  private void nextBatch() {
    home.archive().expired(retentionMillis, BATCH, orStop(this::onReceipts));
  }

  private void onReceipts(List<Receipt> old) {
    if (old.stream().allMatch(receipt -> receipt.participants().isEmpty())) {
      delete(old);
    } else {
      context
          .databases()
          .unfinished(inDoubt -> delete(old.stream().filter(r -> isFinished(r, inDoubt)).toList()));
    }
  }

  private boolean isFinished(Receipt receipt, ClusterDatabases.InDoubt inDoubt) {
    for (String name : receipt.participants()) {
      List<Attempt> prepared = inDoubt.byDatabase().get(name);
      if (prepared == null ? context.databases().has(name) : prepared.contains(receipt.attempt())) {
        return false;
      }
    }
    return true;
  }

  /** The mark tells a replay that finds another participant's receipt missing why that is. */
  private void delete(List<Receipt> old) {
    List<Receipt> spread = old.stream().filter(r -> r.participants().size() > 1).toList();
    if (old.isEmpty()) {
      expireFences();
    } else if (spread.isEmpty()) {
      deleteAtHome(old);
    } else {
      home.archive().markExpiring(attempts(spread), orStop(marked -> deleteElsewhere(spread, old)));
    }
  }

  private void deleteElsewhere(List<Receipt> spread, List<Receipt> old) {
    ParallelSteps.all(
        context.databases().all(),
        (database, deleted) -> {
          List<Receipt> there =
              spread.stream().filter(r -> r.participants().indexOf(database.name()) > 0).toList();
          if (there.isEmpty()) {
            deleted.accept(true);
          } else {
            database.archive().delete(attempts(there), reply -> deleted.accept(reply.isOk()));
          }
        },
        deleted -> {
          if (deleted) {
            deleteAtHome(old);
          } else {
            start();
          }
        });
  }

  private void deleteAtHome(List<Receipt> old) {
    home.archive()
        .delete(
            attempts(old),
            orStop(
                deleted -> {
                  context.observer().expired(home.name(), old.size());
                  if (old.size() == BATCH) {
                    context.scheduler().after(BETWEEN_BATCHES_MILLIS, this::nextBatch);
                  } else {
                    expireFences();
                  }
                }));
  }

  private void expireFences() {
    home.archive().expiredFences(retentionMillis, BATCH, orStop(this::onFences));
  }

  /** A fence guards the branches that name its incarnation. A later settler fences anew. */
  private void onFences(Set<Incarnation> old) {
    if (old.isEmpty()) {
      start();
      return;
    }
    context
        .databases()
        .unfinished(
            inDoubt -> {
              Set<Incarnation> idle = new TreeSet<>(old);
              inDoubt.attempts().forEach(attempt -> attempt.voters().list().forEach(idle::remove));
              if (inDoubt.complete() && !idle.isEmpty()) {
                home.archive().deleteFences(idle, retentionMillis, reply -> start());
              } else {
                start();
              }
            });
  }

  private <T> Consumer<DatabaseReply<T>> orStop(Consumer<T> then) {
    return reply -> reply.match(then, fault -> start());
  }

  private static List<Attempt> attempts(List<Receipt> receipts) {
    return receipts.stream().map(Receipt::attempt).toList();
  }
}
