package dev.etx.appserver.internal.jdbc;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.jdbc.dialect.SqlErrors;
import java.sql.SQLException;
import org.junit.jupiter.api.Test;

class HsqldbTest extends PortableContract {
  @Override
  String url(String database) {
    return "jdbc:hsqldb:mem:" + database;
  }

  /** In Oracle, say, 1062 and 1205 are no duplicate key and no lock timeout. */
  @Test
  void anotherDatabasesCodesAndOwnStatesAreNotReadAsMariaDbsOrPostgreSqls() {
    assertThat(SqlErrors.isDuplicateKey(new SQLException("", "42000", 1062))).isFalse();
    assertThat(SqlErrors.isTransient(new SQLException("", "42000", 1205))).isFalse();
    assertThat(SqlErrors.isTransient(new SQLException("", "72000", 12899))).isFalse();
    assertThat(SqlErrors.isTransient(new SQLException("", "40001", 1205))).isTrue();
  }
}
