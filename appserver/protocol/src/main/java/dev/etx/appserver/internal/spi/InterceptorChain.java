package dev.etx.appserver.internal.spi;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.Verdict;
import dev.etx.appserver.internal.port.Branch;
import dev.etx.appserver.internal.port.DatabasePort;
import dev.etx.appserver.internal.port.ProtocolObserver;
import dev.etx.appserver.internal.protocol.KeylessTransaction;
import dev.etx.appserver.internal.protocol.ProtocolNode;
import dev.etx.appserver.internal.register.CausalStamps;
import dev.etx.appserver.internal.register.RegisterObserver;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Consumer;

/** Applies interceptors in order. With none, the node gets the very objects that it was to get. */
public record InterceptorChain(List<NodeInterceptor> interceptors) {
  public ProtocolObserver observer(ProtocolObserver observer) {
    return decorate(observer, NodeInterceptor::observer);
  }

  public RegisterObserver registerObserver(RegisterObserver observer) {
    return decorate(observer, NodeInterceptor::registerObserver);
  }

  public DatabasePort database(DatabasePort database) {
    return decorate(database, NodeInterceptor::database);
  }

  public CausalStamps stamps() {
    return decorate(CausalStamps.NONE, NodeInterceptor::stamps);
  }

  /**
   * Makes a client's call. Like the node's own methods, it must be an input of the state machine.
   */
  public void call(ProtocolNode node, NodeCall call) {
    decorate(call, NodeInterceptor::call).make(node);
  }

  /** Commits a plain transaction, under the same rule. */
  public void commit(
      KeylessTransaction transaction, List<Branch> branches, Consumer<Optional<Verdict>> done) {
    Attempt attempt = transaction.attempt();
    transaction.commit(
        decorate(branches, (each, inner) -> each.branches(attempt, inner)),
        decorate(done, (each, inner) -> each.verdicts(attempt, inner)));
  }

  private <T> T decorate(T plain, BiFunction<NodeInterceptor, T, T> step) {
    T decorated = plain;
    for (NodeInterceptor interceptor : interceptors) {
      decorated = step.apply(interceptor, decorated);
    }
    return decorated;
  }
}
