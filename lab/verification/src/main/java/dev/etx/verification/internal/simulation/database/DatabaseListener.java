package dev.etx.verification.internal.simulation.database;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.Receipt;
import dev.etx.appserver.internal.model.Verdict;

/** Sees what really happens inside the databases, whatever their clients are told. */
public interface DatabaseListener {
  void opened(String database, Attempt attempt);

  void prepared(String database, Attempt attempt);

  /** A branch has ended, prepared or not. */
  void finished(String database, Attempt attempt, Verdict verdict);

  /** A person is about to finish one of the attempt's branches. */
  void interfered(Attempt attempt);

  /** A receipt has become durable. */
  void written(String database, Receipt receipt);

  /** A receipt has been marked as expiring, or deleted. */
  void expired(String database, Receipt receipt, long ageMillis);
}
