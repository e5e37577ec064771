package dev.etx.appserver.internal.jdbc;

import dev.etx.appserver.internal.model.Receipt;
import dev.etx.appserver.internal.port.Branch;
import dev.etx.appserver.internal.port.DatabaseReply;
import dev.etx.appserver.internal.port.DatabaseReply.Done;
import java.util.function.Consumer;

/** A branch as the state machine calls it. */
record JdbcBranchPort(JdbcBranch branch, AsyncCalls calls) implements Branch {
  @Override
  public String database() {
    return branch.database();
  }

  @Override
  public void prepare(Receipt receipt, Consumer<DatabaseReply<Done>> done) {
    act(() -> branch.prepare(receipt), done);
  }

  @Override
  public void commitOnePhase(Receipt receipt, Consumer<DatabaseReply<Done>> done) {
    act(() -> branch.commitOnePhase(receipt), done);
  }

  @Override
  public void commit(Consumer<DatabaseReply<Done>> done) {
    act(branch::commit, done);
  }

  @Override
  public void rollback(Consumer<DatabaseReply<Done>> done) {
    act(branch::rollback, done);
  }

  @Override
  public void abandon() {
    branch.abandon();
  }

  /** Even a call that no worker took must give up the connection. */
  private void act(AsyncCalls.BlockingAction action, Consumer<DatabaseReply<Done>> done) {
    calls.act(
        action,
        reply -> {
          if (!reply.isOk()) {
            branch.abandon();
          }
          done.accept(reply);
        });
  }
}
