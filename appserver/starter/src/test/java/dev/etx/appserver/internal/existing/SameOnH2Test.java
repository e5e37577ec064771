package dev.etx.appserver.internal.existing;

import dev.etx.testbed.internal.database.DatabaseKind;

class SameOnH2Test extends SameAsWithoutEtx {
  @Override
  DatabaseKind kind() {
    return DatabaseKind.H2;
  }
}
