package dev.etx.verification.internal.simulation.engine;

/** Ends a run that broke a property. An error, so that no code under test catches it. */
public final class Violation extends AssertionError {
  private static final long serialVersionUID = 1;

  private final Property property;

  public Violation(Property property, String detail) {
    super(property.label() + " (" + property.meaning() + "): " + detail);
    this.property = property;
  }

  public Property property() {
    return property;
  }
}
