package dev.etx.appserver.internal.protocol;

/** The parts of the protocol that last as long as the incarnation and serve every call. */
record Parts(
    Context context,
    Decisions decisions,
    Owners owners,
    Attempts attempts,
    AttemptDeadlines deadlines,
    Seals seals,
    Terminator terminator,
    Audit audit) {
  static Parts of(Context context) {
    var decisions = new Decisions(context);
    var attempts = new Attempts(context, decisions);
    var seals = new Seals(context, decisions);
    return new Parts(
        context,
        decisions,
        new Owners(context, decisions),
        attempts,
        new AttemptDeadlines(context, attempts),
        seals,
        new Terminator(context, seals),
        new Audit(context, attempts));
  }
}
