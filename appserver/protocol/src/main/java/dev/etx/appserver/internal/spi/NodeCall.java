package dev.etx.appserver.internal.spi;

import dev.etx.appserver.internal.model.CallResult;
import dev.etx.appserver.internal.model.Request;
import dev.etx.appserver.internal.port.RequestWork;
import dev.etx.appserver.internal.protocol.ProtocolNode;
import java.util.function.Consumer;

/** A client's call to the protocol, and who is to get its result. */
public record NodeCall(
    RequestOperation operation, Request request, RequestWork work, Consumer<CallResult> done) {
  public NodeCall with(RequestWork otherWork, Consumer<CallResult> otherDone) {
    return new NodeCall(operation, request, otherWork, otherDone);
  }

  void make(ProtocolNode node) {
    switch (operation) {
      case EXECUTE -> node.execute(request, work, done);
      case OUTCOME -> node.outcome(request, work, done);
      case CANCEL -> node.cancel(request, work, done);
    }
  }
}
