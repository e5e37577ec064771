package dev.etx.verification.internal.chaos.fault;

import dev.etx.verification.internal.chaos.audit.Violation;
import dev.etx.verification.internal.chaos.audit.Violation.Property;

/** Ends a fault's script when the cluster has broken a promise. */
final class Broken extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final Property property;

  Broken(Property property, String detail) {
    super(detail);
    this.property = property;
  }

  Violation violation() {
    return new Violation(property, String.valueOf(getMessage()));
  }
}
