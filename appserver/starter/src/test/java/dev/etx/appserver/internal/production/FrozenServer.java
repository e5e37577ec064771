package dev.etx.appserver.internal.production;

import static dev.etx.appserver.internal.production.Bank.EAST;
import static dev.etx.appserver.internal.production.Bank.WEST;
import static dev.etx.appserver.internal.production.Checks.eventually;

import dev.etx.appserver.internal.boot.fixture.Application;
import dev.etx.testbed.internal.database.TestDatabase;
import dev.etx.testbed.internal.proxy.ConnectionTrap;
import dev.etx.testbed.internal.proxy.TcpProxy;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BooleanSupplier;

/**
 * A server that was cut off in the middle of a payment into east and west, with its database
 * sessions left open. Closing it is its death.
 */
final class FrozenServer implements AutoCloseable {
  private final Map<String, TcpProxy> proxies = new HashMap<>();
  private final Application application;

  private FrozenServer(Bank bank, Application.Builder server) {
    for (String name : bank.names()) {
      TcpProxy proxy = TcpProxy.to(bank.database(name).server().port());
      proxies.put(name, proxy);
      server.with(Bank.url(name), bank.database(name).urlThrough(proxy.port()));
    }
    application = server.start().awaitReady();
  }

  /** Leaves the branch in one PostgreSQL database prepared, and the other committed. */
  static FrozenServer halfCommitted(Account account, String prepared, Application.Builder server) {
    return new FrozenServer(account.bank(), server)
        .freeze(account, prepared, "COMMIT PREPARED", () -> account.balances().contains(1));
  }

  /** Leaves east's branch prepared, and the one in west, a PostgreSQL database, open. */
  static FrozenServer halfPrepared(Account account, Application.Builder server) {
    TestDatabase east = account.bank().database(EAST);
    return new FrozenServer(account.bank(), server)
        .freeze(account, WEST, "PREPARE TRANSACTION", () -> !east.preparedBranches().isEmpty());
  }

  private FrozenServer freeze(
      Account account, String held, String verb, BooleanSupplier otherDone) {
    ConnectionTrap trap = proxies.get(held).holdRequest(verb);
    Client.inBackground(() -> account.tryToPay(application));
    trap.await();
    eventually("the other branch gets past " + verb, otherDone);
    proxies.values().forEach(TcpProxy::blackHole);
    return this;
  }

  @Override
  public void close() {
    proxies.values().forEach(TcpProxy::close);
    application.close();
  }
}
