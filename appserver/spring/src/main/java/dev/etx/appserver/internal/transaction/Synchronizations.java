package dev.etx.appserver.internal.transaction;

import static java.util.Objects.requireNonNull;

import jakarta.transaction.Synchronization;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/** A transaction's synchronizations. The interposed ones run closest to its end, on both sides. */
final class Synchronizations {
  private final List<Synchronization> direct = new ArrayList<>();
  private final List<Synchronization> interposed = new ArrayList<>();

  void add(Synchronization synchronization) {
    direct.add(requireNonNull(synchronization));
  }

  void interpose(Synchronization synchronization) {
    interposed.add(requireNonNull(synchronization));
  }

  boolean isEmpty() {
    return direct.isEmpty() && interposed.isEmpty();
  }

  /** Calls each while the transaction can still commit. A flush may register more of both kinds. */
  void beforeCompletion(BooleanSupplier committable) {
    int nextDirect = 0;
    int nextInterposed = 0;
    while (committable.getAsBoolean()) {
      if (nextDirect < direct.size()) {
        direct.get(nextDirect++).beforeCompletion();
      } else if (nextInterposed < interposed.size()) {
        interposed.get(nextInterposed++).beforeCompletion();
      } else {
        return;
      }
    }
  }

  List<Synchronization> inOrderOfAfterCompletion() {
    return Stream.concat(interposed.stream(), direct.stream()).toList();
  }
}
