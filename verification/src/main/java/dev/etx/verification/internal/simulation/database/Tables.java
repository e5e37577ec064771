package dev.etx.verification.internal.simulation.database;

import dev.etx.appserver.internal.model.Answer;
import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.Outcome;
import dev.etx.appserver.internal.model.Receipt;
import dev.etx.consensus.internal.register.Incarnation;
import dev.etx.verification.internal.simulation.engine.RarePath;
import dev.etx.verification.internal.simulation.engine.Stage;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;

/** A database's committed receipts and fences, dated by its own clock. */
public final class Tables {
  private final Stage stage;
  private final String database;
  private final Witness witness;
  private final Map<UUID, Row> receipts = new LinkedHashMap<>();
  private final Map<Incarnation, Long> fences = new LinkedHashMap<>();
  private long clockOffsetMillis;

  /** A receipt that was once old enough may go, even if the clock has since been set back. */
  private long latestClockMillis;

  Tables(Stage stage, String database, Witness witness) {
    this.stage = stage;
    this.database = database;
    this.witness = witness;
  }

  public Optional<Receipt> receipt(UUID request) {
    return Optional.ofNullable(receipts.get(request)).map(Row::receipt);
  }

  public List<Receipt> receipts() {
    return receipts.values().stream().map(Row::receipt).toList();
  }

  public List<Incarnation> fences() {
    return List.copyOf(fences.keySet());
  }

  public boolean isFenced(Incarnation incarnation) {
    return fences.containsKey(incarnation);
  }

  public void jumpClock(long millis) {
    clockOffsetMillis += millis;
  }

  /** A receipt is dated when its branch inserts it, which may be long before that commits. */
  void insert(Receipt receipt, long writtenMillis) {
    receipts.put(receipt.request(), new Row(receipt, writtenMillis));
    witness.written(database, receipt);
  }

  void fence(Incarnation incarnation) {
    fences.put(incarnation, clockMillis());
  }

  List<Receipt> expired(long retentionMillis, int limit) {
    long before = clockMillis() - retentionMillis;
    return receipts.values().stream()
        .filter(row -> row.receipt.stored() != null && row.writtenMillis < before)
        .sorted(Comparator.comparingLong(Row::writtenMillis))
        .limit(limit)
        .map(row -> new Receipt(row.receipt.attempt(), row.receipt.participants(), null))
        .toList();
  }

  void markExpiring(Attempt attempt) {
    Row row = receipts.get(attempt.request());
    Receipt.Stored stored = row == null ? null : row.receipt.stored();
    if (row != null && stored != null && row.receipt.attempt().equals(attempt)) {
      var answer = new Answer(Outcome.EXPIRING, stored.answer().payload());
      var marked = new Receipt.Stored(stored.key(), stored.fingerprint(), answer);
      var receipt = new Receipt(attempt, row.receipt.participants(), marked);
      receipts.put(attempt.request(), new Row(receipt, row.writtenMillis));
      witness.expired(database, receipt, latestClockMillis - row.writtenMillis);
    }
  }

  void delete(Attempt attempt) {
    Row row = receipts.get(attempt.request());
    if (row != null && row.receipt.attempt().equals(attempt)) {
      receipts.remove(attempt.request());
      stage.tally().count(RarePath.RECEIPT_EXPIRED);
      witness.expired(database, row.receipt, latestClockMillis - row.writtenMillis);
    }
  }

  Set<Incarnation> expiredFences(long retentionMillis, int limit) {
    Set<Incarnation> expired = new LinkedHashSet<>();
    for (Incarnation fenced : fences.keySet()) {
      if (expired.size() < limit && isFenceOlder(fenced, retentionMillis)) {
        expired.add(fenced);
      }
    }
    return expired;
  }

  void deleteFence(Incarnation fenced, long retentionMillis) {
    if (isFenceOlder(fenced, retentionMillis)) {
      fences.remove(fenced);
      stage.tally().count(RarePath.FENCE_EXPIRED);
      stage.history().note(database, "no longer fences %s", fenced);
    }
  }

  private boolean isFenceOlder(Incarnation fenced, long millis) {
    return fences.getOrDefault(fenced, Long.MAX_VALUE) < clockMillis() - millis;
  }

  long clockMillis() {
    long now = stage.time().nowMillis() + clockOffsetMillis;
    latestClockMillis = Math.max(latestClockMillis, now);
    return now;
  }

  private record Row(Receipt receipt, long writtenMillis) {}
}
