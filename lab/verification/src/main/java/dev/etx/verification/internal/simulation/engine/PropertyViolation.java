package dev.etx.verification.internal.simulation.engine;

/** Ends a run that broke a property. An error, so that no code under test catches it. */
public final class PropertyViolation extends AssertionError {
  private static final long serialVersionUID = 1;

  private final CheckedProperty property;

  public PropertyViolation(CheckedProperty property, String detail) {
    super(property.label() + " (" + property.meaning() + "): " + detail);
    this.property = property;
  }

  public CheckedProperty property() {
    return property;
  }
}
