package dev.etx.verification.internal.trace;

import java.nio.file.Path;

/**
 * The first entry of a request that no behaviour of the specification explains.
 *
 * @param rule what the specification asks of such an entry
 */
public record TraceRejection(
    Path file, long line, long clock, String event, String request, String rule) {

  static TraceRejection of(TraceEntry entry) {
    return new TraceRejection(
        entry.file(),
        entry.line(),
        entry.clock(),
        entry.step().event(),
        entry.request(),
        ruleFor(entry));
  }

  private static String ruleFor(TraceEntry entry) {
    return switch (entry.step()) {
      case START, COMPUTE, STORE, COMMIT_ONE_PHASE, PREPARE ->
          "An owner starts an attempt, computes its answer and sends each branch, once each";
      case HEAR_YES ->
          "A database says yes once, to a prepare from an unfenced owner, if the request's key is free";
      case PROPOSE -> "Only voters write; only the owner writes commit, and only after every yes";
      case LEARN ->
          "A register returns one value, which was written, to voters that have not sealed";
      case APPLY ->
          "A verdict comes from the register, from the receipts, or from an owner that has not proposed commit";
      case FIND_COMMITTED -> "A branch commits only on a command from an unfenced server";
      case FIND_ROLLED_BACK ->
          "A branch rolls back only on a command, and never once it has committed";
      case SEAL -> "A voter seals only when no commit of its own is under way";
      case SETTLE ->
          "Commit needs a receipt; abort needs every voter sealed or fenced, and then every database read";
      case DELIVER ->
          "An answer is given only once it is known to have committed in every participant";
      case EXPIRE -> "A receipt is deleted only when its attempt has no branch in doubt";
      case READ, CONNECT, FENCE, LIFT_FENCE -> "An entry's updates agree with its arguments";
    };
  }
}
