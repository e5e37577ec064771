package dev.etx.verification.internal.trace;

import dev.etx.appserver.internal.trace.SpecVariable;
import dev.etx.appserver.internal.trace.TraceEvent;
import dev.etx.appserver.internal.trace.TraceValueKind;
import java.nio.file.Path;
import java.util.List;

/**
 * One line of a trace. A value is a string, a list of strings or a number, as its kind says; a
 * command is the list of its sender and its verb.
 *
 * @param line counts from 1
 * @param arguments those that its step lists
 */
record TraceEntry(
    Path file,
    long line,
    long clock,
    TraceEvent step,
    String request,
    String server,
    List<Object> arguments,
    List<Update> updates) {

  record Update(SpecVariable variable, List<Object> path, Object value) {}

  String text(int argument) {
    return (String) arguments.get(argument);
  }

  /** Those of the attempt that the entry is about, if it is about one. */
  List<String> voters() {
    return step.arguments().get(0) == TraceValueKind.ATTEMPT ? votersOf(text(0)) : List.of();
  }

  static List<String> votersOf(String attempt) {
    return List.of(attempt.substring(attempt.indexOf('@') + 1).split(",", -1));
  }

  TraceEntry at(long time) {
    return new TraceEntry(file, line, time, step, request, server, arguments, updates);
  }
}
