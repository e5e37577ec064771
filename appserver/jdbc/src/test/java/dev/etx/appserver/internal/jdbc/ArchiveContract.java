package dev.etx.appserver.internal.jdbc;

import static dev.etx.appserver.internal.jdbc.Blocking.ok;
import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.Receipt;
import dev.etx.appserver.internal.model.RequestOutcome;
import dev.etx.appserver.internal.port.DatabaseReply.Done;
import dev.etx.appserver.internal.port.ReceiptArchive;
import dev.etx.appserver.internal.register.Bytes;
import dev.etx.appserver.internal.register.Incarnation;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Expiry of receipts and fences. */
interface ArchiveContract {
  long HOUR = Duration.ofHours(1).toMillis();

  Scene scene();

  @Test
  default void onlyThisClustersOldHomeReceiptsExpireOldestFirst() {
    Life life = scene().life();
    Life other =
        scene().life(Scene.layoutOf("aged"), Scene.settings("east", Scene.pool(scene().east)));
    ReceiptArchive archive = life.control.archive();
    List<Attempt> attempts = Stream.generate(life::attempt).limit(4).toList();
    for (int i = 0; i < attempts.size(); i++) {
      life.store(Life.atHome(attempts.get(i), "aged-" + i, Bytes.EMPTY));
    }
    life.store(Life.elsewhere(life.attempt()));
    other.store(Life.atHome(other.attempt(), "aged-3", Bytes.EMPTY));
    for (int hours = 1; hours < attempts.size(); hours++) {
      age("etx_receipt", "stored_at", 2 * hours, "request_key = 'aged-" + hours + "'");
    }

    Blocking.<Done>ok(done -> archive.markExpiring(List.of(attempts.get(3)), done));

    assertThat(expired(archive, HOUR, 10))
        .containsExactly(
            Life.elsewhere(attempts.get(3)),
            Life.elsewhere(attempts.get(2)),
            Life.elsewhere(attempts.get(1)));
    assertThat(expired(archive, HOUR, 1)).containsExactly(Life.elsewhere(attempts.get(3)));
    assertThat(expired(archive, 5 * HOUR, 10)).hasSize(1);
    assertThat(expired(archive, Duration.ofDays(3650).toMillis(), 10)).isEmpty();
    assertThat(outcome(life, attempts.get(3))).isEqualTo(RequestOutcome.EXPIRING);
    assertThat(outcome(life, attempts.get(2))).isEqualTo(RequestOutcome.COMMITTED);
  }

  @Test
  default void expiryLeavesAnotherAttemptsReceiptAndWaitsForNoBranch() throws SQLException {
    Life life = scene().impatientLife();
    ReceiptArchive archive = life.control.archive();
    Attempt old = life.attempt();
    Attempt kept = life.attempt();
    List<Attempt> doomed = List.of(old, life.attemptAt(kept.request()), life.attempt());
    life.store(Life.elsewhere(old));
    life.store(Life.atHome(kept));
    JdbcBranch inDoubt = life.prepare(life.attempt(), scene().account());

    Blocking.<Done>ok(done -> archive.markExpiring(doomed, done));
    assertThat(life.receipt(old)).contains(Life.elsewhere(old));
    Blocking.<Done>ok(done -> archive.delete(doomed, done));
    Blocking.<Done>ok(done -> archive.delete(List.of(), done));

    assertThat(life.receipt(old)).isEmpty();
    assertThat(life.receipt(kept)).contains(Life.atHome(kept));
    inDoubt.rollback();
  }

  @Test
  default void fenceThatWasRenewedIsNotDeleted() {
    Life life = scene().life();
    ReceiptArchive archive = life.control.archive();
    Life freed = scene().life();
    Life renewed = scene().life();
    life.fence(freed.incarnation);
    life.fence(renewed.incarnation);
    assertThat(expiredFences(archive)).isEmpty();
    age("etx_fence", "fenced_at", 2, "cluster = '" + scene().cluster + "'");
    Set<Incarnation> old = expiredFences(archive);
    assertThat(old).containsExactlyInAnyOrder(freed.incarnation, renewed.incarnation);

    life.fence(renewed.incarnation);
    Blocking.<Done>ok(done -> archive.deleteFences(old, HOUR, done));

    assertThat(freed.database.check()).isTrue();
    assertThat(renewed.database.check()).isFalse();
  }

  private void age(String table, String column, int hours, String rows) {
    String update = "UPDATE %s SET %s = %2$s - INTERVAL '%d' HOUR WHERE %s";
    scene().east.execute(update.formatted(table, column, hours, rows));
  }

  private static List<Receipt> expired(ReceiptArchive archive, long retentionMillis, int limit) {
    return ok(done -> archive.expired(retentionMillis, limit, done));
  }

  private static Set<Incarnation> expiredFences(ReceiptArchive archive) {
    return ok(done -> archive.expiredFences(HOUR, 10, done));
  }

  private static RequestOutcome outcome(Life life, Attempt attempt) {
    return life.receipt(attempt).orElseThrow().stored().answer().outcome();
  }
}
