package dev.etx.verification.internal.faults;

import dev.etx.testbed.internal.database.DatabaseKind;

class H2ScenarioIT extends ScenarioSuite {
  @Override
  DatabaseKind kind() {
    return DatabaseKind.H2;
  }
}
