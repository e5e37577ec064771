package dev.etx.appserver.internal.trace;

import static dev.etx.appserver.internal.trace.TraceValueKind.ANSWER;
import static dev.etx.appserver.internal.trace.TraceValueKind.ATTEMPT;
import static dev.etx.appserver.internal.trace.TraceValueKind.COMMAND;
import static dev.etx.appserver.internal.trace.TraceValueKind.DATABASE;
import static dev.etx.appserver.internal.trace.TraceValueKind.DATABASES;
import static dev.etx.appserver.internal.trace.TraceValueKind.SERVER;
import static dev.etx.appserver.internal.trace.TraceValueKind.WORD;

import java.util.List;
import java.util.Locale;

/** The variables of ETransaction.tla that a trace updates, and the one way in which each is. */
@SuppressWarnings("ImmutableEnumChecker")
public enum SpecVariable {
  PHASE("Update", WORD, ATTEMPT),
  PARTS("Update", DATABASES, ATTEMPT),
  RESULT("Update", ANSWER, ATTEMPT),
  VOTES("Add", DATABASE, ATTEMPT),
  PROPOSED("Add", WORD, ATTEMPT),
  DECISION("Update", WORD, ATTEMPT),
  ACCESS("Update", WORD, ATTEMPT, SERVER),
  LEARNED("Update", WORD, ATTEMPT, SERVER),
  FOUND("Add", DATABASE, ATTEMPT, SERVER),
  SQL("Add", COMMAND, ATTEMPT, DATABASE),
  BRANCH("Update", WORD, ATTEMPT, DATABASE),
  FENCED("Add", SERVER, DATABASE),
  DELIVERED("Add", ANSWER);

  private final String op;
  private final TraceValueKind value;
  private final List<TraceValueKind> path;

  SpecVariable(String op, TraceValueKind value, TraceValueKind... path) {
    this.op = op;
    this.value = value;
    this.path = List.of(path);
  }

  /** The name in the specification and in entries. */
  public String key() {
    return name().toLowerCase(Locale.ROOT);
  }

  public String op() {
    return op;
  }

  public TraceValueKind value() {
    return value;
  }

  public List<TraceValueKind> path() {
    return path;
  }
}
