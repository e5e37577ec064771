package dev.etx.appserver.internal.spi;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.Verdict;
import dev.etx.appserver.internal.port.Branch;
import dev.etx.appserver.internal.port.DatabasePort;
import dev.etx.appserver.internal.port.ProtocolObserver;
import dev.etx.appserver.internal.protocol.ProtocolNode;
import dev.etx.appserver.internal.register.CausalStamps;
import dev.etx.appserver.internal.register.RegisterObserver;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/**
 * May decorate all that a server gives one incarnation's node, and must change no outcome. It and
 * its decorators run under the server's lock, so they never block.
 */
public interface NodeInterceptor {
  default ProtocolObserver observer(ProtocolObserver next) {
    return next;
  }

  default RegisterObserver registerObserver(RegisterObserver next) {
    return next;
  }

  /** For one of the databases that the node is made with. */
  default DatabasePort database(DatabasePort database) {
    return database;
  }

  /** What the backend is to stamp its values and messages with. */
  default CausalStamps stamps(CausalStamps others) {
    return others;
  }

  /** For a client's call, as it is about to be made. */
  default NodeCall call(NodeCall call) {
    return call;
  }

  /** For the branches of a plain transaction, as it is about to commit them. */
  default List<Branch> branches(Attempt attempt, List<Branch> branches) {
    return branches;
  }

  /** For what is told of a plain transaction's end. */
  default Consumer<Optional<Verdict>> verdicts(Attempt attempt, Consumer<Optional<Verdict>> done) {
    return done;
  }

  /** The incarnation is about to start, and has had no message yet. */
  default void start(ClusterMembership membership, ProtocolNode node, BooleanSupplier ready) {}

  /** The incarnation has ended. */
  default void stop() {}
}
