package dev.etx.consensus.internal.transport;

/** A reason to close a connection that an operator should hear of. */
final class Refusal extends Exception {
  private static final long serialVersionUID = 1;

  enum Kind {
    GARBAGE,
    VERSION,
    SECRET,
    CLUSTER,
    MEMBERS,
    NAME,
    TLS,
    TIMEOUT,
    CROWD
  }

  private final Kind kind;
  private final String reason;

  Refusal(Kind kind, String reason) {
    super(reason, null, false, false);
    this.kind = kind;
    this.reason = reason;
  }

  Kind kind() {
    return kind;
  }

  String reason() {
    return reason;
  }
}
