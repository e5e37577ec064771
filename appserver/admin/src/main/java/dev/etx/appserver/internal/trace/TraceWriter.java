package dev.etx.appserver.internal.trace;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.FinalAnswer;
import dev.etx.appserver.internal.model.Sha256;
import dev.etx.appserver.internal.model.Verdict;
import dev.etx.appserver.internal.port.DatabaseReply;
import dev.etx.appserver.internal.register.Incarnation;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;

/** Logs one incarnation's steps, each with the updates that it makes in the specification. */
record TraceWriter(TraceLog log, Incarnation self) {

  /** Runs a step between a call's success and its callback. A failure proves nothing. */
  static <T> Consumer<DatabaseReply<T>> onSuccess(
      Consumer<T> step, Consumer<DatabaseReply<T>> done) {
    return reply -> {
      reply.match(step, fault -> {});
      done.accept(reply);
    };
  }

  void start(Attempt attempt) {
    line(TraceEvent.START, attempt).with(SpecVariable.PHASE, "computing", attempt).log();
  }

  void compute(Attempt attempt, List<String> databases, FinalAnswer answer) {
    String result = name(attempt.request(), answer);
    line(TraceEvent.COMPUTE, attempt, databases, result)
        .with(SpecVariable.PHASE, "computed", attempt)
        .with(SpecVariable.PARTS, databases, attempt)
        .with(SpecVariable.RESULT, result, attempt)
        .log();
  }

  void store(Attempt attempt, String database, FinalAnswer answer) {
    String result = name(attempt.request(), answer);
    line(TraceEvent.STORE, attempt, database, result)
        .with(SpecVariable.RESULT, result, attempt)
        .with(SpecVariable.SQL, command("onePhase"), attempt, database)
        .log();
  }

  void commitOnePhase(Attempt attempt, String database) {
    line(TraceEvent.COMMIT_ONE_PHASE, attempt, database)
        .with(SpecVariable.PHASE, "onePhase", attempt)
        .with(SpecVariable.SQL, command("onePhase"), attempt, database)
        .log();
  }

  void prepare(Attempt attempt, String database) {
    line(TraceEvent.PREPARE, attempt, database)
        .with(SpecVariable.PHASE, "preparing", attempt)
        .with(SpecVariable.SQL, command("prepare"), attempt, database)
        .log();
  }

  void hearYes(Attempt attempt, String database) {
    line(TraceEvent.HEAR_YES, attempt, database).with(SpecVariable.VOTES, database, attempt).log();
  }

  void propose(Attempt attempt, Verdict verdict) {
    line(TraceEvent.PROPOSE, attempt, verdict).with(SpecVariable.PROPOSED, verdict, attempt).log();
  }

  void learn(Attempt attempt, Verdict verdict) {
    line(TraceEvent.LEARN, attempt, verdict)
        .with(SpecVariable.DECISION, verdict, attempt)
        .with(SpecVariable.LEARNED, verdict, attempt, self)
        .log();
  }

  void apply(Attempt attempt, String database, Verdict verdict) {
    line(TraceEvent.APPLY, attempt, database, verdict)
        .with(SpecVariable.SQL, command(verdict), attempt, database)
        .log();
  }

  void findCommitted(Attempt attempt, String database) {
    line(TraceEvent.FIND_COMMITTED, attempt, database)
        .with(SpecVariable.FOUND, database, attempt, self)
        .log();
  }

  void findRolledBack(Attempt attempt, String database) {
    line(TraceEvent.FIND_ROLLED_BACK, attempt, database)
        .with(SpecVariable.BRANCH, "aborted", attempt, database)
        .log();
  }

  void seal(Attempt attempt) {
    line(TraceEvent.SEAL, attempt).with(SpecVariable.ACCESS, "sealed", attempt, self).log();
  }

  void read(UUID request, String database, Optional<Attempt> holder, long began) {
    Object named = holder.isPresent() ? holder.get() : "none";
    new TraceLine(log, TraceEvent.READ, request, self, database, named, began).log();
  }

  void settle(Attempt attempt, Verdict verdict) {
    line(TraceEvent.SETTLE, attempt, verdict).log();
  }

  void deliver(UUID request, FinalAnswer answer) {
    String result = name(request, answer);
    new TraceLine(log, TraceEvent.DELIVER, request, self, result)
        .with(SpecVariable.DELIVERED, result)
        .log();
  }

  void expire(Attempt attempt, String database) {
    line(TraceEvent.EXPIRE, attempt, database)
        .with(SpecVariable.SQL, command("delete"), attempt, database)
        .log();
  }

  void connect(String database) {
    new TraceLine(log, TraceEvent.CONNECT, TraceEvent.NO_REQUEST, self, database).log();
  }

  void fence(Incarnation barred, String database) {
    new TraceLine(log, TraceEvent.FENCE, TraceEvent.NO_REQUEST, self, barred, database)
        .with(SpecVariable.FENCED, barred, database)
        .log();
  }

  void liftFence(Incarnation barred, String database) {
    new TraceLine(log, TraceEvent.LIFT_FENCE, TraceEvent.NO_REQUEST, self, barred, database).log();
  }

  private TraceLine line(TraceEvent step, Attempt attempt, Object... more) {
    Object[] arguments = new Object[1 + more.length];
    arguments[0] = attempt;
    System.arraycopy(more, 0, arguments, 1, more.length);
    return new TraceLine(log, step, attempt.request(), self, arguments);
  }

  private TraceLine.Command command(Object verb) {
    return new TraceLine.Command(self, verb);
  }

  /** Salted with the request, so that equal payloads of two requests do not show as equal. */
  private static String name(UUID request, FinalAnswer answer) {
    MessageDigest digest = Sha256.create();
    digest.update(request.toString().getBytes(StandardCharsets.UTF_8));
    digest.update(answer.payload().buffer());
    String outcome = answer.outcome().name().toLowerCase(Locale.ROOT);
    return outcome + ":" + HexFormat.of().formatHex(digest.digest(), 0, 2);
  }
}
