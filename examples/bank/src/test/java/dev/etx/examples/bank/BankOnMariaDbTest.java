package dev.etx.examples.bank;

import dev.etx.testbed.internal.database.DatabaseKind;
import org.junit.jupiter.api.Tag;

/** The same SQL on the third kind of database. */
@Tag("full")
class BankOnMariaDbTest extends BankTest {
  @Override
  DatabaseKind westKind() {
    return DatabaseKind.MARIADB;
  }
}
