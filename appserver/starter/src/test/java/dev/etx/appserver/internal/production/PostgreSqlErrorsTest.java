package dev.etx.appserver.internal.production;

import dev.etx.appserver.internal.jdbc.dialect.PassingSqlErrors;
import dev.etx.appserver.internal.model.FailureKind;
import dev.etx.testbed.internal.database.DatabaseKind;
import java.util.stream.Stream;

class PostgreSqlErrorsTest extends PassingErrorContract {
  @Override
  DatabaseKind kind() {
    return DatabaseKind.POSTGRESQL;
  }

  @Override
  String toSurviveDeadlock() {
    return "SET deadlock_timeout = '1min'";
  }

  @Override
  String waiters() {
    return "SELECT 1 FROM pg_locks WHERE NOT granted";
  }

  @Override
  Stream<Provocation> ofThisDatabase() {
    Stream<Provocation> raised =
        PassingSqlErrors.STATES.entrySet().stream()
            .map(listed -> raise((listed.getKey() + "000").substring(0, 5), listed.getValue()));
    return Stream.concat(
        raised,
        Stream.of(
            new Provocation(
                "a write conflict", FailureKind.SERIALIZATION_FAILURE, this::writeConflict),
            new Provocation(
                "a column added under a cached plan", FailureKind.STALE_STATEMENT, this::stalePlan),
            sql(
                "statement_timeout",
                FailureKind.STATEMENT_TIMEOUT,
                "SET statement_timeout = 50",
                "SELECT pg_sleep(60)"),
            sql(
                "an ended session",
                FailureKind.CONNECTION_LOST,
                "SELECT pg_terminate_backend(pg_backend_pid())"),
            sql(
                "a read-only server",
                FailureKind.READ_ONLY,
                "SELECT set_config('transaction_read_only', 'on', true); " + change(1)),
            sql("a lost prepared statement", FailureKind.STALE_STATEMENT, "EXECUTE never_prepared"),
            sql("an unsupported feature", null, "SELECT count(*) FROM contested FOR UPDATE"),
            sql("a parameter that is not bound", null, "SELECT $1::int"),
            raise("P0001", null),
            raise("XX000", null)));
  }

  private Provocation raise(String state, FailureKind kind) {
    return sql(state, kind, "DO $$ BEGIN RAISE SQLSTATE '" + state + "'; END $$");
  }

  /** The driver prepares a statement in the server at its fifth use. */
  private void stalePlan() {
    String query = "SELECT * FROM contested WHERE id = ?";
    for (int i = 0; i < 6; i++) {
      jdbc.queryForList(query, 1);
    }
    database.execute("ALTER TABLE contested ADD COLUMN c" + System.nanoTime() + " INT");
    jdbc.update(change(1));
    jdbc.queryForList(query, 1);
  }
}
