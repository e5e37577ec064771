package dev.etx.verification.internal.soak;

import dev.etx.testbed.internal.database.TestDatabase;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** What the clients were told, as totals, so that its size does not depend on the run's length. */
record AnsweredTotals(
    Map<String, Long> balances, long transfers, long acrossDatabases, long refusals, long replays) {

  AnsweredTotals plus(AnsweredTotals other) {
    var both = new TreeMap<>(balances);
    both.putAll(other.balances);
    return new AnsweredTotals(
        both,
        transfers + other.transfers,
        acrossDatabases + other.acrossDatabases,
        refusals + other.refusals,
        replays + other.replays);
  }

  /** How the databases differ from these books. */
  List<String> violations(TestDatabase east, TestDatabase west) {
    var found = new ArrayList<String>();
    compare(found, east, "amount < 0", transfers);
    compare(found, east, "amount > 0", transfers - acrossDatabases);
    compare(found, west, "amount <> 0", acrossDatabases);
    var stored = new ArrayList<String>();
    for (TestDatabase database : List.of(east, west)) {
      stored.addAll(database.query("SELECT CONCAT(id, '=', balance) FROM account"));
      database.preparedBranches().forEach(branch -> found.add(branch + " is still prepared"));
    }
    balances.forEach(
        (id, balance) -> {
          if (!stored.contains(id + "=" + balance)) {
            found.add(id + " does not hold " + balance);
          }
        });
    return found;
  }

  /** Each request has a reference of its own, so a duplicate cannot make up for a loss. */
  private static void compare(List<String> found, TestDatabase database, String which, long told) {
    String counts = "SELECT CONCAT(COUNT(*), ' for ', COUNT(DISTINCT reference)) FROM entry WHERE ";
    String stored = database.query(counts + which).get(0);
    if (!stored.equals(told + " for " + told)) {
      found.add(
          "entries with %s in %s: %s transfers, not one each for %d"
              .formatted(which, database.name(), stored, told));
    }
  }
}
