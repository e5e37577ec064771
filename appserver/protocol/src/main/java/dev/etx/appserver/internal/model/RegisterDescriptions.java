package dev.etx.appserver.internal.model;

import dev.etx.appserver.internal.register.Bytes;
import dev.etx.appserver.internal.register.RegisterName;

/** Registers and their values in an operator's words. */
public final class RegisterDescriptions {
  private RegisterDescriptions() {}

  public static String kind(RegisterName name) {
    return name instanceof RegisterName.Issued ? "decision" : "owner";
  }

  public static String value(RegisterName name, Bytes value) {
    if (name instanceof RegisterName.Issued) {
      return value.equals(Bytes.of((byte) 1)) ? "commit" : "abort";
    }
    return Attempt.decode(value).toString();
  }
}
