package dev.etx.verification.internal.simulation.check;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.Receipt;
import dev.etx.appserver.internal.model.Verdict;
import dev.etx.verification.internal.simulation.database.DatabaseListener;
import dev.etx.verification.internal.simulation.engine.CheckedProperty;
import dev.etx.verification.internal.simulation.engine.RarePath;
import dev.etx.verification.internal.simulation.engine.RunCounts;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** What the databases did, checked as they do it: A.2, A.3, V.2 and expiry. */
public final class DatabaseCheck implements DatabaseListener {
  private final RunCounts tally;
  private final long retentionMillis;
  private final Map<Attempt, Branches> attempts = new HashMap<>();

  /** For each request, the attempt that has committed anything since it last expired. */
  private final Map<UUID, Attempt> winners = new HashMap<>();

  /** For each request, the attempts that have started and have not won. */
  private final Map<UUID, Map<Attempt, Contender>> contenders = new HashMap<>();

  private final Map<UUID, Receipt.Stored> remembered = new HashMap<>();
  private final Map<UUID, List<Receipt.Stored>> everStored = new HashMap<>();
  private final Set<UUID> interferedWith = new HashSet<>();

  public DatabaseCheck(RunCounts tally, long retentionMillis) {
    this.tally = tally;
    this.retentionMillis = retentionMillis;
  }

  /**
   * An attempt's handler has started, on a server with this clock.
   *
   * @param previous the same call's last attempt. If that may not commit, nor may this one.
   */
  public void started(Attempt attempt, @Nullable Attempt previous, LongSupplier clockMillis) {
    Contender before = contenders(attempt).get(previous);
    boolean barred = before != null && before.outlived != null && !isInTime(before);
    contenders(attempt).put(attempt, barred ? before : new Contender(clockMillis));
  }

  /** The attempt's handler has returned, or its owner is about to propose commit. */
  public void stillRunning(Attempt attempt) {
    Contender contender = contenders(attempt).get(attempt);
    if (contender != null) {
      contender.ranMillis = contender.clockMillis.getAsLong() - contender.beganMillis;
    }
  }

  @Override
  public void opened(String database, Attempt attempt) {
    List<String> opened = branches(attempt).opened;
    CheckedProperty.PORTS.require(!opened.contains(database), "attempt %s is run twice", attempt);
    opened.add(database);
  }

  @Override
  public void prepared(String database, Attempt attempt) {
    branches(attempt).prepared.add(database);
  }

  @Override
  public void finished(String database, Attempt attempt, Verdict verdict) {
    Branches its = branches(attempt);
    (verdict == Verdict.COMMIT ? its.committed : its.aborted).add(database);
    if (its.interferedWith) {
      return;
    }
    CheckedProperty.A3.require(
        its.committed.isEmpty() || its.aborted.isEmpty(),
        "%s committed in %s and rolled back in %s",
        attempt,
        its.committed,
        its.aborted);
    if (verdict == Verdict.COMMIT) {
      CheckedProperty.V2.require(
          its.opened.size() == 1 || its.prepared.size() == its.opened.size(),
          "%s committed in %s, but of %s only %s voted yes",
          attempt,
          database,
          its.opened,
          its.prepared);
      CheckedProperty.A1.require(
          !its.reportedAborted, "%s committed after it was said not to", attempt);
      win(attempt);
      if (its.committed.size() == its.opened.size()) {
        tally.count(its.prepared.isEmpty() ? RarePath.ONE_PHASE_COMMIT : RarePath.TWO_PHASE_COMMIT);
      }
    }
  }

  @Override
  public void interfered(Attempt attempt) {
    branches(attempt).interferedWith = true;
    interferedWith.add(attempt.request());
  }

  @Override
  public void written(String database, Receipt receipt) {
    Receipt.Stored stored = receipt.stored();
    if (stored != null) {
      win(receipt.attempt());
      remembered.put(receipt.request(), stored);
      List<Receipt.Stored> all =
          everStored.computeIfAbsent(receipt.request(), request -> new ArrayList<>());
      all.add(stored);
      if (all.size() > 1) {
        tally.count(RarePath.KEY_REUSED_AFTER_EXPIRY);
      }
    }
  }

  @Override
  public void expired(String database, Receipt receipt, long ageMillis) {
    Attempt attempt = receipt.attempt();
    Branches its = branches(attempt);
    CheckedProperty.EXPIRY.require(
        its.committed.isEmpty() || its.prepared.stream().allMatch(its::isFinished),
        "the receipt of %s in %s expired while a branch was in doubt",
        attempt,
        database);
    if (receipt.stored() != null) {
      CheckedProperty.EXPIRY.require(
          ageMillis > retentionMillis, "%s expired after only %d ms", attempt, ageMillis);
      contenders(attempt).values().forEach(contender -> contender.outlived = attempt);
      winners.remove(receipt.request());
      remembered.remove(receipt.request());
    }
  }

  /** A plain transaction's caller has been told its verdict. */
  public void reported(Attempt attempt, Verdict verdict) {
    Branches its = branches(attempt);
    its.reportedAborted = verdict == Verdict.ABORT;
    CheckedProperty.A1.require(
        its.reportedAborted
            ? its.committed.isEmpty() || its.interferedWith
            : isCommittedEverywhere(attempt),
        "%s was reported as %s, but of %s it has committed in %s",
        attempt,
        verdict,
        its.opened,
        its.committed);
  }

  /** The databases in which work of this request has taken effect, once for each time it has. */
  public List<String> effects(UUID request) {
    return attempts.entrySet().stream()
        .filter(entry -> entry.getKey().request().equals(request))
        .flatMap(entry -> entry.getValue().committed.stream())
        .sorted()
        .toList();
  }

  public boolean wasInterferedWith(UUID request) {
    return interferedWith.contains(request);
  }

  boolean isCommittedEverywhere(Attempt attempt) {
    Branches its = branches(attempt);
    return its.committed.size() == its.opened.size();
  }

  /** What the request's home holds for it now, unless that has begun to expire. */
  Receipt.@Nullable Stored remembered(UUID request) {
    return remembered.get(request);
  }

  List<Receipt.Stored> everStored(UUID request) {
    return everStored.getOrDefault(request, List.of());
  }

  private void win(Attempt attempt) {
    checkOutliving(attempt);
    Attempt earlier = winners.put(attempt.request(), attempt);
    CheckedProperty.A2.require(
        earlier == null || earlier.equals(attempt) || wasInterferedWith(attempt.request()),
        "both %s and %s of %s committed",
        String.valueOf(earlier),
        attempt,
        attempt.request());
  }

  /**
   * An attempt may not outlast a receipt of its request and then commit. If it ran for under half
   * the retention, the other half went on what no server can bound: a pause or a late message, the
   * receipt's time in doubt, or a jump of a clock.
   */
  private void checkOutliving(Attempt attempt) {
    Contender contender = contenders(attempt).remove(attempt);
    if (contender != null && contender.outlived != null && !wasInterferedWith(attempt.request())) {
      CheckedProperty.A2.require(
          isInTime(contender),
          "%s ran for %d ms, outlasted the receipt of %s, and committed",
          attempt,
          contender.ranMillis,
          contender.outlived);
      tally.count(RarePath.DELAYED_PAST_RECEIPT);
    }
  }

  private boolean isInTime(Contender contender) {
    return contender.ranMillis < retentionMillis / 2;
  }

  private Map<Attempt, Contender> contenders(Attempt attempt) {
    return contenders.computeIfAbsent(attempt.request(), request -> new HashMap<>());
  }

  private Branches branches(Attempt attempt) {
    return attempts.computeIfAbsent(attempt, unknown -> new Branches());
  }

  /** How long an attempt took, by its owner's clock, and whose receipt expired since it began. */
  private static final class Contender {
    final LongSupplier clockMillis;
    final long beganMillis;
    long ranMillis;
    @Nullable Attempt outlived;

    Contender(LongSupplier clockMillis) {
      this.clockMillis = clockMillis;
      beganMillis = clockMillis.getAsLong();
    }
  }

  /** The databases in which one attempt has reached each state. */
  private static final class Branches {
    final List<String> opened = new ArrayList<>(3);
    final List<String> prepared = new ArrayList<>(3);
    final List<String> committed = new ArrayList<>(3);
    final List<String> aborted = new ArrayList<>(3);
    boolean interferedWith;
    boolean reportedAborted;

    boolean isFinished(String database) {
      return committed.contains(database) || aborted.contains(database);
    }
  }
}
