package dev.etx.verification.internal.simulation.check;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.CallResult;
import dev.etx.appserver.internal.model.FinalAnswer;
import dev.etx.appserver.internal.model.Receipt;
import dev.etx.appserver.internal.model.Request;
import dev.etx.appserver.internal.model.RequestOutcome;
import dev.etx.appserver.internal.register.Bytes;
import dev.etx.verification.internal.simulation.engine.CheckedProperty;
import dev.etx.verification.internal.simulation.engine.PropertyViolation;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;

/** What servers tell clients, checked against the ledger as it leaves: A.1, V.1 and replays. */
public final class AnswerCheck {
  private final DatabaseCheck ledger;
  private final Map<FinalAnswer, Origin> origins = new HashMap<>();
  private final Set<UUID> cancelled = new HashSet<>();

  public AnswerCheck(DatabaseCheck ledger) {
    this.ledger = ledger;
  }

  /** A handler's answer. No two runs give the same, so a mix-up between attempts shows. */
  public FinalAnswer compute(Request request, Attempt attempt, RequestOutcome outcome) {
    byte[] serial = ByteBuffer.allocate(Integer.BYTES).putInt(origins.size()).array();
    var answer = new FinalAnswer(outcome, Bytes.of(serial));
    origins.put(answer, new Origin(request, attempt));
    return answer;
  }

  public void cancelling(Request request) {
    cancelled.add(request.id());
  }

  /** Takes the result of a call that starts now. */
  @SuppressWarnings("ReferenceEquality") // The same row, not one like it stored after an expiry.
  public Consumer<CallResult> expect(Request request) {
    Receipt.Stored before = ledger.remembered(request.id());
    return new Consumer<>() {
      private boolean answered;

      @Override
      public void accept(CallResult result) {
        CheckedProperty.PORTS.require(!answered, "a call for %s is answered twice", request);
        answered = true;
        if (result instanceof CallResult.Final given) {
          checkFinal(request, given.answer());
        } else if (result instanceof CallResult.Mismatch) {
          checkMismatch(request);
        }
        if (before != null && before == ledger.remembered(request.id())) {
          checkReplay(request, before.answer(), result);
        }
      }
    };
  }

  private void checkFinal(Request request, FinalAnswer answer) {
    if (answer.outcome() == RequestOutcome.DAMAGED) {
      CheckedProperty.BLAME.require(
          ledger.wasInterferedWith(request.id()), "%s is DAMAGED", request);
      return;
    }
    if (answer.outcome() == RequestOutcome.CANCELLED) {
      CheckedProperty.V1.require(cancelled.contains(request.id()), "nobody cancelled %s", request);
    } else {
      Origin origin = origins.get(answer);
      if (origin == null || !origin.serves(request)) {
        throw new PropertyViolation(
            CheckedProperty.V1, request + " got " + answer + " from " + origin);
      }
      CheckedProperty.A1.require(
          answer.outcome() != RequestOutcome.COMMITTED
              || ledger.isCommittedEverywhere(origin.attempt),
          "%s got the answer of %s, which has not committed everywhere",
          request,
          origin.attempt);
    }
    CheckedProperty.A1.require(
        ledger.everStored(request.id()).stream().anyMatch(row -> row.answer().equals(answer)),
        "%s got %s, which its home never stored",
        request,
        answer);
  }

  private void checkMismatch(Request request) {
    CheckedProperty.V1.require(
        ledger.everStored(request.id()).stream()
            .anyMatch(row -> !matches(row.fingerprint(), request.fingerprint())),
        "%s is said to reuse a key, but nothing else was stored under it",
        request);
  }

  private static void checkReplay(Request request, FinalAnswer stored, CallResult result) {
    boolean contradicts =
        result instanceof CallResult.Final given
            ? !given.answer().equals(stored) && given.answer().outcome() != RequestOutcome.DAMAGED
            : result instanceof CallResult.NotFound;
    CheckedProperty.REPLAY.require(
        !contradicts, "%s has %s stored, but got %s", request, stored, result);
  }

  private static boolean matches(Bytes one, Bytes other) {
    return one.length() == 0 || other.length() == 0 || one.equals(other);
  }

  private record Origin(Request request, Attempt attempt) {
    boolean serves(Request asked) {
      return request.id().equals(asked.id()) && matches(request.fingerprint(), asked.fingerprint());
    }
  }
}
