package dev.etx.appserver.internal.production;

import dev.etx.appserver.internal.boot.fixture.Application;
import dev.etx.appserver.internal.http.fixture.Call;
import dev.etx.appserver.internal.http.fixture.Reply;
import dev.etx.testbed.internal.process.Await;
import dev.etx.testbed.internal.process.Workspace;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** Calls a server over HTTP. Each call gives the Etx-Outcome, which only a final answer has. */
record Client(Application server) {
  static final String COMMITTED = "committed";
  static final String CANCELLED = "cancelled";

  /** Runs a task on a thread of its own. */
  static <T> CompletableFuture<T> inBackground(Supplier<T> task) {
    return CompletableFuture.supplyAsync(task, work -> Workspace.daemon("client", work).start())
        .orTimeout(Await.PATIENCE.toSeconds(), TimeUnit.SECONDS);
  }

  /** Sends the account's key to a handler that does this work. */
  Optional<String> send(Account account, Runnable work) {
    String id = server.bean(WebApplication.class).offer(work);
    return outcomeOf(call(account).header(WebApplication.WORK, id).send());
  }

  /** Sends a deposit in these databases, or in all if none is named. */
  Optional<String> pay(Account account, String... databases) {
    return send(account, () -> account.deposit(server, databases));
  }

  Optional<String> outcome(Account account) {
    return outcomeOf(call(account).outcome());
  }

  Optional<String> cancel(Account account) {
    return outcomeOf(call(account).cancel());
  }

  private Call call(Account account) {
    return call(account.id());
  }

  Call call(String key) {
    int port =
        server.context().getEnvironment().getRequiredProperty("local.server.port", Integer.class);
    return new Call(port, "POST", "/work", Map.of(), new byte[0], false).key(key);
  }

  private static Optional<String> outcomeOf(Reply reply) {
    return Optional.ofNullable(reply.header("Etx-Outcome"));
  }
}
