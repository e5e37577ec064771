package dev.etx.appserver.internal.attempt;

import dev.etx.appserver.internal.protocol.ProtocolNode;
import dev.etx.appserver.internal.server.RunningIncarnation;
import dev.etx.appserver.internal.timing.PhaseObservations;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** A thread that has called the protocol, and works for it while it waits. */
final class WaitingThread {
  private final RunningIncarnation incarnation;
  private final WaitingThreadExecutor mailbox;
  private final PhaseObservations phases;

  WaitingThread(RunningIncarnation incarnation, PhaseObservations phases) {
    this.incarnation = incarnation;
    this.mailbox = new WaitingThreadExecutor(incarnation.pools().branchThreads());
    this.phases = phases;
  }

  PhaseObservations phases() {
    return phases;
  }

  /** See {@link RunningIncarnation#ask}. The thread must {@link #serveUntil serve} next. */
  void ask(Consumer<ProtocolNode> call, Runnable onEnd) {
    mailbox.expectCalls();
    incarnation.ask(call, onEnd);
    phases.report();
  }

  /** Runs an SQL call, on the waiting thread if that is free. */
  void work(Runnable call) {
    mailbox.execute(
        () -> {
          phases.report();
          call.run();
        });
  }

  /** Gives the protocol a reply. The waiting thread, if it is this one, must serve next. */
  void reply(Runnable callback) {
    if (incarnation.isInInput()) {
      // A call that was rejected at once. This thread may be anywhere, so it promises nothing.
      incarnation.input(callback);
      return;
    }
    mailbox.expectCalls();
    incarnation.input(callback);
    phases.report();
  }

  void serveUntil(BooleanSupplier condition) {
    mailbox.serveUntil(condition);
  }

  void wake() {
    mailbox.wake();
  }
}
