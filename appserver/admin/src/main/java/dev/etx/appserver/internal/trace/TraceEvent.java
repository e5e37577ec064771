package dev.etx.appserver.internal.trace;

import static dev.etx.appserver.internal.trace.TraceValueKind.ANSWER;
import static dev.etx.appserver.internal.trace.TraceValueKind.ATTEMPT;
import static dev.etx.appserver.internal.trace.TraceValueKind.CLOCK;
import static dev.etx.appserver.internal.trace.TraceValueKind.DATABASE;
import static dev.etx.appserver.internal.trace.TraceValueKind.DATABASES;
import static dev.etx.appserver.internal.trace.TraceValueKind.HOLDER;
import static dev.etx.appserver.internal.trace.TraceValueKind.SERVER;
import static dev.etx.appserver.internal.trace.TraceValueKind.WORD;

import java.util.List;

/**
 * The events of a trace, which ETransactionTrace.tla matches to the specification's actions. An
 * event's arguments are its request, the server that logged it, and then those listed here.
 */
@SuppressWarnings("ImmutableEnumChecker")
public enum TraceEvent {
  START("Start", ATTEMPT),
  COMPUTE("Compute", ATTEMPT, DATABASES, ANSWER),
  STORE("Store", ATTEMPT, DATABASE, ANSWER),
  COMMIT_ONE_PHASE("CommitOnePhase", ATTEMPT, DATABASE),
  PREPARE("Prepare", ATTEMPT, DATABASE),
  HEAR_YES("HearYes", ATTEMPT, DATABASE),
  PROPOSE("Propose", ATTEMPT, WORD),
  LEARN("Learn", ATTEMPT, WORD),
  APPLY("Apply", ATTEMPT, DATABASE, WORD),
  FIND_COMMITTED("FindCommitted", ATTEMPT, DATABASE),
  FIND_ROLLED_BACK("FindRolledBack", ATTEMPT, DATABASE),
  SEAL("Seal", ATTEMPT),
  /** A read that began at that time has returned the attempt whose receipt the database holds. */
  READ("Read", DATABASE, HOLDER, CLOCK),
  SETTLE("Settle", ATTEMPT, WORD),
  DELIVER("Deliver", ANSWER),
  EXPIRE("Expire", ATTEMPT, DATABASE),

  // These belong to no one request.
  CONNECT("Connect", DATABASE),
  FENCE("Fence", SERVER, DATABASE),
  LIFT_FENCE("LiftFence", SERVER, DATABASE);

  /** Stands for the request of an event that belongs to none. */
  public static final String NO_REQUEST = "*";

  private final String event;
  private final List<TraceValueKind> arguments;

  TraceEvent(String event, TraceValueKind... arguments) {
    this.event = event;
    this.arguments = List.of(arguments);
  }

  public String event() {
    return event;
  }

  public List<TraceValueKind> arguments() {
    return arguments;
  }

  public boolean belongsToRequest() {
    return this != CONNECT && this != FENCE && this != LIFT_FENCE;
  }
}
