package dev.etx.appserver.internal.host;

import dev.etx.appserver.internal.protocol.Node;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** A thread that has called the protocol, and works for it while it waits. */
final class Waiter {
  private final Life life;
  private final Mailbox mailbox;
  private final Phases phases;

  Waiter(Life life, Phases phases) {
    this.life = life;
    this.mailbox = new Mailbox(life.pools().branchThreads());
    this.phases = phases;
  }

  Phases phases() {
    return phases;
  }

  /** See {@link Life#ask}. The thread must {@link #serveUntil serve} next. */
  void ask(Consumer<Node> call, Runnable onEnd) {
    mailbox.expectCalls();
    life.ask(call, onEnd);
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
    if (life.isInInput()) {
      // A call that was rejected at once. This thread may be anywhere, so it promises nothing.
      life.input(callback);
      return;
    }
    mailbox.expectCalls();
    life.input(callback);
    phases.report();
  }

  void serveUntil(BooleanSupplier condition) {
    mailbox.serveUntil(condition);
  }

  void wake() {
    mailbox.wake();
  }
}
