package dev.etx.appserver.internal.watch.note;

/** What a question is about. Its note starts with the kind, and its answer's with the next. */
public enum NoteTopic {
  EVENTS(16),
  REPORT(18),
  MARK(20),
  COLLECT(22);

  final int kind;

  NoteTopic(int kind) {
    this.kind = kind;
  }
}
