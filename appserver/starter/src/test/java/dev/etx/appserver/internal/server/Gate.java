package dev.etx.appserver.internal.server;

import dev.etx.testbed.internal.process.Await;
import dev.etx.testbed.internal.process.Workspace;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Holds work at a point until the test lets it go on. */
public final class Gate {
  private final CompletableFuture<Void> reached = new CompletableFuture<>();
  private final CompletableFuture<Void> opened = new CompletableFuture<>();

  /** Runs a task on a thread of its own. */
  public static CompletableFuture<Void> beside(Runnable task) {
    return CompletableFuture.runAsync(task, work -> Workspace.daemon("beside", work).start())
        .orTimeout(Await.PATIENCE.toSeconds(), TimeUnit.SECONDS);
  }

  public void pass() {
    reached.complete(null);
    opened.join();
  }

  public void awaitArrival() {
    Await.until("the work reaches the gate", reached::isDone);
  }

  public void open() {
    opened.complete(null);
  }
}
