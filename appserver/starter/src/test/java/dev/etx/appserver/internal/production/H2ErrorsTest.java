package dev.etx.appserver.internal.production;

import dev.etx.appserver.internal.jdbc.dialect.PassingSqlErrors;
import dev.etx.appserver.internal.model.FailureKind;
import dev.etx.testbed.internal.database.DatabaseKind;
import java.util.stream.Stream;
import org.h2.message.DbException;

class H2ErrorsTest extends PassingErrorContract {
  @Override
  DatabaseKind kind() {
    return DatabaseKind.H2;
  }

  /** H2 picks the younger transaction. */
  @Override
  String toSurviveDeadlock() {
    return "SET LOCK_TIMEOUT 60000";
  }

  @Override
  String waiters() {
    return "SELECT 1 FROM information_schema.sessions WHERE blocker_id IS NOT NULL";
  }

  @Override
  Stream<Provocation> ofThisDatabase() {
    // No statement makes H2 raise a given code, so these come from its driver's own factory.
    Stream<Provocation> made =
        PassingSqlErrors.CODES.entrySet().stream()
            .filter(listed -> listed.getKey() > 9999)
            .map(
                listed ->
                    new Provocation(
                        listed.getKey().toString(),
                        listed.getValue(),
                        () -> {
                          throw new IllegalStateException(
                              DbException.get(listed.getKey()).getSQLException());
                        }));
    return Stream.concat(
        made,
        Stream.of(
            new Provocation(
                "a write conflict, which H2 calls a deadlock",
                FailureKind.DEADLOCK,
                this::writeConflict),
            sql(
                "QUERY_TIMEOUT",
                FailureKind.STATEMENT_TIMEOUT,
                "SET QUERY_TIMEOUT 50",
                "SELECT SUM(RAND()) FROM SYSTEM_RANGE(1, 10000000000)"),
            new Provocation(
                "an ended session",
                FailureKind.CONNECTION_LOST,
                () -> {
                  jdbc.update(change(1));
                  database.query(
                      "SELECT ABORT_SESSION("
                          + jdbc.queryForObject("SELECT SESSION_ID()", Integer.class)
                          + ")");
                  jdbc.update(change(1));
                }),
            sql("a signal", null, "CALL SIGNAL('45000', 'no')")));
  }
}
