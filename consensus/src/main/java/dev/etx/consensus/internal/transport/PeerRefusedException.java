package dev.etx.consensus.internal.transport;

/** A reason to close a connection that an operator should hear of. */
final class PeerRefusedException extends Exception {
  private static final long serialVersionUID = 1;

  enum Cause {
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

  private final Cause kind;
  private final String reason;

  PeerRefusedException(Cause kind, String reason) {
    super(reason, null, false, false);
    this.kind = kind;
    this.reason = reason;
  }

  Cause kind() {
    return kind;
  }

  String reason() {
    return reason;
  }
}
