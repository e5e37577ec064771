package dev.etx.appserver.internal.register;

import java.util.UUID;

/** Names a register. The voters are part of the name, so they never change. */
public sealed interface RegisterName {
  /** What the register is about. It means nothing to consensus. */
  UUID subject();

  long number();

  Voters voters();

  /**
   * A register that anyone may name. It is write-once until a voter {@linkplain
   * WriteOnceRegisters#forget forgets} it; after that the name may be used afresh.
   */
  record Shared(UUID subject, long number, Voters voters) implements RegisterName {}

  /**
   * A register named by its first voter, who never uses a number twice. It is write-once for ever:
   * a voter that drops it remembers that it is {@linkplain WriteOnceRegisters#close closed}.
   */
  record Issued(UUID subject, long number, Voters voters) implements RegisterName {
    public Issued {
      if (number < 0 || number == Long.MAX_VALUE) {
        throw new IllegalArgumentException("register number " + number + " is out of range");
      }
    }

    public Incarnation issuer() {
      return voters.coordinator(0);
    }
  }
}
