package dev.etx.appserver.internal.jdbc;

import dev.etx.testbed.internal.database.DatabaseSetup;
import org.junit.jupiter.api.Tag;

@Tag("full")
class NewerPostgreSqlContractTest extends PostgreSqlContractTest {
  @Override
  DatabaseSetup setup() {
    return kind().setup().newerVersion();
  }
}
