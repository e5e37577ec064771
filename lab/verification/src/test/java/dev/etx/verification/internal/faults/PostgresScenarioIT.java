package dev.etx.verification.internal.faults;

import dev.etx.testbed.internal.database.DatabaseKind;
import org.junit.jupiter.api.Tag;

/** Needs no system package, and is tagged only to keep the plain build short. */
@Tag("full")
class PostgresScenarioIT extends ScenarioSuite {
  @Override
  DatabaseKind kind() {
    return DatabaseKind.POSTGRESQL;
  }
}
