package dev.etx.verification.internal.chaos.fault;

import dev.etx.verification.internal.chaos.audit.AuditViolation;
import dev.etx.verification.internal.chaos.audit.AuditViolation.Property;

/** Ends a fault's script when the cluster has broken a promise. */
final class BrokenPromiseException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final Property property;

  BrokenPromiseException(Property property, String detail) {
    super(detail);
    this.property = property;
  }

  AuditViolation violation() {
    return new AuditViolation(property, String.valueOf(getMessage()));
  }
}
