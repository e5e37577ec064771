package dev.etx.appserver.internal.attempt;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import org.jspecify.annotations.Nullable;

/** Tells a version that will always be stale from lost races, over the runs of one send. */
final class StaleVersionStreak {
  private static final int ENOUGH = 3;

  private List<Object> last = List.of();
  private int length;

  /**
   * Notes a failed optimistic lock, and says whether it has failed the same way often enough.
   *
   * @param conditions what the run's SQL expected; empty if some of it ran out of Etx's sight
   */
  boolean lasts(@Nullable Throwable failure, Optional<List<Long>> conditions) {
    List<Throwable> chain = CauseClassifier.chain(failure);
    boolean onThisThread =
        chain.stream()
            .noneMatch(
                link -> link instanceof ExecutionException || link instanceof CompletionException);
    List<String> words = chain.stream().map(Throwable::toString).toList();
    List<Object> now = List.of(words, conditions);
    length = onThisThread && conditions.isPresent() && now.equals(last) ? length + 1 : 1;
    last = now;
    return length >= ENOUGH;
  }
}
