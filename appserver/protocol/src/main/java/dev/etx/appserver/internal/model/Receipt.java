package dev.etx.appserver.internal.model;

import dev.etx.appserver.internal.register.Bytes;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A row that exists exactly if the transaction that wrote it committed. A database holds at most
 * one for each request.
 *
 * @param participants the databases in which the attempt prepared a branch, its home first; empty
 *     if it committed in one phase
 * @param stored present in the home alone
 */
public record Receipt(Attempt attempt, List<String> participants, @Nullable Stored stored) {
  public Receipt {
    participants = List.copyOf(participants);
  }

  public UUID request() {
    return attempt.request();
  }

  public boolean isExpiring() {
    return stored != null && stored.answer().outcome() == RequestOutcome.EXPIRING;
  }

  /** What the home remembers of a request. */
  public record Stored(String key, Bytes fingerprint, FinalAnswer answer) {
    /** Never shows the key, which is a user's text. */
    @Override
    public String toString() {
      return answer.toString();
    }
  }
}
