package dev.etx.appserver.internal.model;

import dev.etx.appserver.internal.register.Bytes;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.register.RegisterName;
import dev.etx.appserver.internal.register.Voters;
import java.nio.ByteBuffer;
import java.util.UUID;

/**
 * One execution of a request's handler.
 *
 * @param number counts its owner's attempts, and is never reused
 * @param voters hold its decision register; the first is its owner
 */
public record Attempt(UUID request, long number, Voters voters) {
  /** The longest {@link #encode encoding}. */
  public static final int MAX_BYTES = 3 * Long.BYTES + 1 + Voters.MAX * Long.BYTES;

  public Attempt {
    if (number < 0 || number == Long.MAX_VALUE) {
      throw new IllegalArgumentException("attempt number " + number + " is out of range");
    }
  }

  public static Attempt decidedBy(RegisterName.Issued register) {
    return new Attempt(register.subject(), register.number(), register.voters());
  }

  public Incarnation owner() {
    return voters.coordinator(0);
  }

  /** The paper's regD[j]. */
  public RegisterName.Issued decisionRegister() {
    return new RegisterName.Issued(request, number, voters);
  }

  /** The request, the number and the voters, big-endian. Part of the stored formats. */
  public Bytes encode() {
    ByteBuffer out = ByteBuffer.allocate(3 * Long.BYTES + voters.encodedBytes());
    out.putLong(request.getMostSignificantBits()).putLong(request.getLeastSignificantBits());
    voters.encode(out.putLong(number));
    return Bytes.of(out.array());
  }

  /**
   * Reads what {@link #encode} wrote.
   *
   * @throws IllegalArgumentException if the bytes are anything else
   */
  public static Attempt decode(Bytes bytes) {
    ByteBuffer in = bytes.buffer();
    if (in.remaining() < 3 * Long.BYTES) {
      throw new IllegalArgumentException("an attempt's id is cut short");
    }
    var attempt =
        new Attempt(new UUID(in.getLong(), in.getLong()), in.getLong(), Voters.decode(in));
    if (in.hasRemaining()) {
      throw new IllegalArgumentException("an attempt's id has bytes left over");
    }
    return attempt;
  }

  @Override
  public String toString() {
    return owner() + "/" + number;
  }
}
