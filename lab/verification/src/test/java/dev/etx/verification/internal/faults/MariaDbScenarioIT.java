package dev.etx.verification.internal.faults;

import dev.etx.testbed.internal.database.DatabaseKind;
import org.junit.jupiter.api.Tag;

@Tag("full")
class MariaDbScenarioIT extends ScenarioSuite {
  @Override
  DatabaseKind kind() {
    return DatabaseKind.MARIADB;
  }
}
