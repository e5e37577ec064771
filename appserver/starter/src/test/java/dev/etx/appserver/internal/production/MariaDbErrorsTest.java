package dev.etx.appserver.internal.production;

import dev.etx.appserver.internal.jdbc.dialect.PassingSqlErrors;
import dev.etx.appserver.internal.model.FailureKind;
import dev.etx.testbed.internal.database.DatabaseKind;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;

@Tag("full")
class MariaDbErrorsTest extends PassingErrorContract {
  @Override
  DatabaseKind kind() {
    return DatabaseKind.MARIADB;
  }

  /** InnoDB picks the transaction that has changed less. */
  @Override
  String toSurviveDeadlock() {
    return "INSERT INTO effect SELECT seq FROM seq_1_to_100";
  }

  @Override
  String waiters() {
    return "SHOW STATUS WHERE variable_name = 'Innodb_row_lock_current_waits' AND value > 0";
  }

  @Override
  Stream<Provocation> ofThisDatabase() {
    Stream<Provocation> signalled =
        PassingSqlErrors.CODES.entrySet().stream()
            .filter(listed -> listed.getKey() <= 9999)
            .map(
                listed ->
                    sql(
                        listed.getKey().toString(),
                        listed.getValue(),
                        "SIGNAL SQLSTATE 'HY000' SET MYSQL_ERRNO = " + listed.getKey()));
    return Stream.concat(
        signalled,
        Stream.of(
            new Provocation(
                "a write conflict",
                FailureKind.SERIALIZATION_FAILURE,
                () -> writeConflict("SET innodb_snapshot_isolation = ON")),
            new Provocation(
                "a table rebuilt under a snapshot",
                FailureKind.STALE_STATEMENT,
                () -> {
                  jdbc.update("INSERT INTO effect VALUES ('first')");
                  jdbc.queryForList("SELECT * FROM effect");
                  database.execute("ALTER TABLE contested FORCE, ALGORITHM = COPY");
                  jdbc.queryForList("SELECT * FROM contested");
                }),
            sql(
                "max_statement_time",
                FailureKind.STATEMENT_TIMEOUT,
                "SET STATEMENT max_statement_time = 0.05 FOR SELECT SUM(RAND()) FROM seq_1_to_10000000000"),
            sql("an ended session", FailureKind.CONNECTION_LOST, "KILL CONNECTION_ID()"),
            sql("a lost prepared statement", FailureKind.STALE_STATEMENT, "EXECUTE never_prepared"),
            sql("a signal, which the driver calls transient", null, "SIGNAL SQLSTATE '45000'")));
  }
}
