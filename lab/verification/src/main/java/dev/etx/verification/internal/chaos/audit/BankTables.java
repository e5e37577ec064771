package dev.etx.verification.internal.chaos.audit;

import dev.etx.testbed.internal.database.TestDatabase;
import dev.etx.testbed.internal.process.TestbedException;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What the bank's own tables hold, in both databases. Etx's tables are never read. */
record BankTables(List<Entry> entries, Map<String, Long> balances, Set<String> preparedBranches) {
  record Entry(String transferId, String reference, String account, long amount) {}

  static BankTables read(List<TestDatabase> databases) {
    var books = new BankTables(new ArrayList<>(), new HashMap<>(), new LinkedHashSet<>());
    for (TestDatabase database : databases) {
      try (Connection connection = database.connect()) {
        books.add(connection);
        books.preparedBranches().addAll(database.preparedBranches(connection));
      } catch (SQLException e) {
        throw new TestbedException("could not read the bank's tables in " + database, e);
      }
    }
    return books;
  }

  private void add(Connection connection) throws SQLException {
    try (var statement = connection.createStatement()) {
      try (var rows =
          statement.executeQuery("SELECT transfer_id, reference, account_id, amount FROM entry")) {
        while (rows.next()) {
          entries.add(
              new Entry(rows.getString(1), rows.getString(2), rows.getString(3), rows.getLong(4)));
        }
      }
      try (var rows = statement.executeQuery("SELECT id, balance FROM account")) {
        while (rows.next()) {
          balances.put(rows.getString(1), rows.getLong(2));
        }
      }
    }
  }
}
