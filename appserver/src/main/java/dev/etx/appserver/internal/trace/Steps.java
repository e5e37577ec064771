package dev.etx.appserver.internal.trace;

import dev.etx.appserver.internal.model.Answer;
import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.Sha256;
import dev.etx.appserver.internal.model.Verdict;
import dev.etx.appserver.internal.port.Reply;
import dev.etx.consensus.internal.register.Incarnation;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;

/** Logs one incarnation's steps, each with the updates that it makes in the specification. */
record Steps(TraceLog log, Incarnation self) {

  /** Runs a step between a call's success and its callback. A failure proves nothing. */
  static <T> Consumer<Reply<T>> onSuccess(Consumer<T> step, Consumer<Reply<T>> done) {
    return reply -> {
      reply.match(step, fault -> {});
      done.accept(reply);
    };
  }

  void start(Attempt attempt) {
    line(Step.START, attempt).with(Variable.PHASE, "computing", attempt).log();
  }

  void compute(Attempt attempt, List<String> databases, Answer answer) {
    String result = name(attempt.request(), answer);
    line(Step.COMPUTE, attempt, databases, result)
        .with(Variable.PHASE, "computed", attempt)
        .with(Variable.PARTS, databases, attempt)
        .with(Variable.RESULT, result, attempt)
        .log();
  }

  void store(Attempt attempt, String database, Answer answer) {
    String result = name(attempt.request(), answer);
    line(Step.STORE, attempt, database, result)
        .with(Variable.RESULT, result, attempt)
        .with(Variable.SQL, command("onePhase"), attempt, database)
        .log();
  }

  void commitOnePhase(Attempt attempt, String database) {
    line(Step.COMMIT_ONE_PHASE, attempt, database)
        .with(Variable.PHASE, "onePhase", attempt)
        .with(Variable.SQL, command("onePhase"), attempt, database)
        .log();
  }

  void prepare(Attempt attempt, String database) {
    line(Step.PREPARE, attempt, database)
        .with(Variable.PHASE, "preparing", attempt)
        .with(Variable.SQL, command("prepare"), attempt, database)
        .log();
  }

  void hearYes(Attempt attempt, String database) {
    line(Step.HEAR_YES, attempt, database).with(Variable.VOTES, database, attempt).log();
  }

  void propose(Attempt attempt, Verdict verdict) {
    line(Step.PROPOSE, attempt, verdict).with(Variable.PROPOSED, verdict, attempt).log();
  }

  void learn(Attempt attempt, Verdict verdict) {
    line(Step.LEARN, attempt, verdict)
        .with(Variable.DECISION, verdict, attempt)
        .with(Variable.LEARNED, verdict, attempt, self)
        .log();
  }

  void apply(Attempt attempt, String database, Verdict verdict) {
    line(Step.APPLY, attempt, database, verdict)
        .with(Variable.SQL, command(verdict), attempt, database)
        .log();
  }

  void findCommitted(Attempt attempt, String database) {
    line(Step.FIND_COMMITTED, attempt, database)
        .with(Variable.FOUND, database, attempt, self)
        .log();
  }

  void findRolledBack(Attempt attempt, String database) {
    line(Step.FIND_ROLLED_BACK, attempt, database)
        .with(Variable.BRANCH, "aborted", attempt, database)
        .log();
  }

  void seal(Attempt attempt) {
    line(Step.SEAL, attempt).with(Variable.ACCESS, "sealed", attempt, self).log();
  }

  void read(UUID request, String database, Optional<Attempt> holder, long began) {
    Object named = holder.isPresent() ? holder.get() : "none";
    new Line(log, Step.READ, request, self, database, named, began).log();
  }

  void settle(Attempt attempt, Verdict verdict) {
    line(Step.SETTLE, attempt, verdict).log();
  }

  void deliver(UUID request, Answer answer) {
    String result = name(request, answer);
    new Line(log, Step.DELIVER, request, self, result).with(Variable.DELIVERED, result).log();
  }

  void expire(Attempt attempt, String database) {
    line(Step.EXPIRE, attempt, database)
        .with(Variable.SQL, command("delete"), attempt, database)
        .log();
  }

  void connect(String database) {
    new Line(log, Step.CONNECT, Step.NO_REQUEST, self, database).log();
  }

  void fence(Incarnation barred, String database) {
    new Line(log, Step.FENCE, Step.NO_REQUEST, self, barred, database)
        .with(Variable.FENCED, barred, database)
        .log();
  }

  void liftFence(Incarnation barred, String database) {
    new Line(log, Step.LIFT_FENCE, Step.NO_REQUEST, self, barred, database).log();
  }

  private Line line(Step step, Attempt attempt, Object... more) {
    Object[] arguments = new Object[1 + more.length];
    arguments[0] = attempt;
    System.arraycopy(more, 0, arguments, 1, more.length);
    return new Line(log, step, attempt.request(), self, arguments);
  }

  private Line.Command command(Object verb) {
    return new Line.Command(self, verb);
  }

  /** Salted with the request, so that equal payloads of two requests do not show as equal. */
  private static String name(UUID request, Answer answer) {
    MessageDigest digest = Sha256.create();
    digest.update(request.toString().getBytes(StandardCharsets.UTF_8));
    digest.update(answer.payload().buffer());
    String outcome = answer.outcome().name().toLowerCase(Locale.ROOT);
    return outcome + ":" + HexFormat.of().formatHex(digest.digest(), 0, 2);
  }
}
