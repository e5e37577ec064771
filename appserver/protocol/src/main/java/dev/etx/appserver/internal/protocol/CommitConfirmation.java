package dev.etx.appserver.internal.protocol;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.FailureCause;
import dev.etx.appserver.internal.model.Receipt;
import dev.etx.appserver.internal.port.DatabasePort;
import dev.etx.appserver.internal.port.DatabaseReply;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Finds out whether an attempt that committed in one database has committed in all (A.1). It only
 * reads: finishing a branch is left to its owner, a cleaner or a settler.
 */
final class CommitConfirmation {
  /** A database may stop listing a branch a moment before it shows the branch's receipt. */
  private static final long SECOND_LOOK_MILLIS = 200;

  private final NodeContext context;
  private final Function<String, DatabasePort> databases;
  private final String witness;
  private final Receipt receipt;
  private final Attempt attempt;

  /** Starts from a receipt that was read in the witness database. */
  CommitConfirmation(
      NodeContext context,
      Function<String, DatabasePort> databases,
      String witness,
      Receipt receipt) {
    this.context = context;
    this.databases = databases;
    this.witness = witness;
    this.receipt = receipt;
    attempt = receipt.attempt();
  }

  void run(Consumer<Finding> done) {
    List<String> others =
        receipt.participants().stream()
            .filter(name -> !name.equals(witness) && context.databases().has(name))
            .toList();
    ParallelSteps.<String, Finding>each(
        others,
        this::inspect,
        findings ->
            done.accept(
                findings.stream()
                    .max(Comparator.comparingInt(CommitConfirmation::gravity))
                    .orElse(new Finding.Whole())));
  }

  /** A branch that is off the list has its receipt there, or never will. */
  private void inspect(String name, Consumer<Finding> done) {
    DatabasePort database = databases.apply(name);
    Runnable wait = () -> context.scheduler().after(SECOND_LOOK_MILLIS, () -> lastLook(name, done));
    Runnable secondLook = () -> unlessCommitted(database, done, wait);
    unlessCommitted(database, done, () -> unlessListed(database::prepared, done, secondLook));
  }

  /**
   * Damage is reported only on the word of the connections that verdicts rest on. They may list the
   * branch once more, as after a promotion that took back its commit.
   */
  private void lastLook(String name, Consumer<Finding> done) {
    DatabasePort database = context.databases().get(name);
    Runnable gone = () -> unlessCommitted(database, done, () -> unlessExpired(name, done));
    unlessCommitted(database, done, () -> unlessListed(database.archive()::unfinished, done, gone));
  }

  private void unlessCommitted(DatabasePort database, Consumer<Finding> done, Runnable otherwise) {
    read(
        database, done, found -> answerOr(found.isPresent(), new Finding.Whole(), done, otherwise));
  }

  private void unlessListed(
      Consumer<Consumer<DatabaseReply<List<Attempt>>>> branches,
      Consumer<Finding> done,
      Runnable otherwise) {
    branches.accept(
        orUnreadable(
            done,
            list -> answerOr(list.contains(attempt), new Finding.Pending(), done, otherwise)));
  }

  /** Expiry marks the home's receipt, deletes the others, and deletes the home's last. */
  private void unlessExpired(String missing, Consumer<Finding> done) {
    Runnable readWitness =
        () ->
            read(
                databases.apply(witness),
                done,
                still ->
                    done.accept(
                        still.isPresent() ? new Finding.Damaged(missing) : new Finding.Pending()));
    read(
        databases.apply(receipt.participants().get(0)),
        done,
        home ->
            answerOr(
                home.filter(Receipt::isExpiring).isPresent(),
                new Finding.Pending(),
                done,
                readWitness));
  }

  private void read(
      DatabasePort database, Consumer<Finding> done, Consumer<Optional<Receipt>> then) {
    database.receipt(
        attempt.request(),
        orUnreadable(done, found -> then.accept(found.filter(r -> r.attempt().equals(attempt)))));
  }

  private static void answerOr(
      boolean known, Finding finding, Consumer<Finding> done, Runnable otherwise) {
    if (known) {
      done.accept(finding);
    } else {
      otherwise.run();
    }
  }

  private static <T> Consumer<DatabaseReply<T>> orUnreadable(
      Consumer<Finding> done, Consumer<T> then) {
    return reply -> reply.match(then, fault -> done.accept(new Finding.Unreadable(fault)));
  }

  private static int gravity(Finding finding) {
    if (finding instanceof Finding.Damaged) {
      return 3;
    }
    return finding instanceof Finding.Unreadable ? 2 : finding instanceof Finding.Pending ? 1 : 0;
  }

  /** What the other participants show. */
  sealed interface Finding {
    record Whole() implements Finding {}

    /** A branch is still prepared, or the receipts are expiring: look again. */
    record Pending() implements Finding {}

    record Unreadable(FailureCause cause) implements Finding {}

    /** This database has neither the branch nor its receipt. Only a person can cause that. */
    record Damaged(String database) implements Finding {}
  }
}
