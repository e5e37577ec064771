package dev.etx.bench.internal.server;

import java.util.function.Supplier;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.TransactionStatus;

/**
 * One Spring transaction around the work.
 *
 * @param ending the step that the call to commit counts under
 */
record SpringTransaction(PlatformTransactionManager manager, TimedStep ending, Stopwatch stopwatch)
    implements RivalGuarantee {
  @Override
  public byte[] run(String key, TransferOrder order, Supplier<byte[]> work) {
    long start = System.nanoTime();
    TransactionStatus status = manager.getTransaction(TransactionDefinition.withDefaults());
    stopwatch.lap(TimedStep.START, start);
    byte[] body;
    try {
      body = work.get();
    } catch (RuntimeException e) {
      manager.rollback(status);
      throw e;
    }
    long worked = System.nanoTime();
    manager.commit(status);
    stopwatch.lap(ending, worked);
    return body;
  }
}
