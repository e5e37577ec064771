package dev.etx.verification.internal.simulation.check;

import dev.etx.appserver.internal.register.Bytes;
import dev.etx.appserver.internal.register.RegisterName;
import dev.etx.verification.internal.simulation.engine.CheckedProperty;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** The values that voters decide, checked for agreement across all incarnations. */
public final class AgreementCheck {
  private final Map<RegisterName, Bytes> values = new HashMap<>();
  private final Set<RegisterName> forgotten = new HashSet<>();

  public void decided(RegisterName name, Bytes value) {
    Bytes first = values.putIfAbsent(name, value);
    CheckedProperty.AGREEMENT.require(
        first == null || first.equals(value) || forgotten.contains(name),
        "two values were decided for %s",
        name);
  }

  /** A shared register promises nothing once a voter has forgotten it. An issued one still does. */
  public void dropped(RegisterName name) {
    if (name instanceof RegisterName.Shared) {
      forgotten.add(name);
    }
  }
}
