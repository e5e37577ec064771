package dev.etx.bench.internal.server;

import dev.etx.appserver.internal.model.Sha256;
import java.nio.charset.StandardCharsets;
import java.util.function.Supplier;
import javax.sql.DataSource;
import org.springframework.dao.DuplicateKeyException;
import org.springframework.jdbc.core.simple.JdbcClient;

/**
 * A hand-written idempotency table in its cheapest form: one insert in the work's own transaction,
 * and a look-up only when that meets a duplicate.
 */
final class KeyTable implements RivalGuarantee {
  private final RivalGuarantee transaction;
  private final JdbcClient east;
  private final Stopwatch stopwatch;

  KeyTable(RivalGuarantee transaction, DataSource east, Stopwatch stopwatch) {
    this.transaction = transaction;
    this.east = JdbcClient.create(east);
    this.stopwatch = stopwatch;
  }

  @Override
  public byte[] run(String key, TransferOrder order, Supplier<byte[]> work) {
    byte[] fingerprint = Sha256.create().digest(order.toString().getBytes(StandardCharsets.UTF_8));
    try {
      return transaction.run(key, order, () -> store(key, fingerprint, work.get()));
    } catch (DuplicateKeyException seen) {
      return east.sql("SELECT body FROM idempotency WHERE request_key = ? AND fingerprint = ?")
          .params(key, fingerprint)
          .query((row, number) -> row.getBytes(1))
          .single();
    }
  }

  private byte[] store(String key, byte[] fingerprint, byte[] body) {
    long start = System.nanoTime();
    east.sql("INSERT INTO idempotency (request_key, fingerprint, body) VALUES (?, ?, ?)")
        .params(key, fingerprint, body)
        .update();
    stopwatch.lap(TimedStep.SQL, start);
    return body;
  }
}
