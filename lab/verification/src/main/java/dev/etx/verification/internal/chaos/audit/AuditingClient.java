package dev.etx.verification.internal.chaos.audit;

import dev.etx.client.EtxClient;
import dev.etx.client.EtxRequest;
import dev.etx.client.EtxResponse;
import dev.etx.client.OutcomeUnknownException;
import dev.etx.client.RequestRejectedException;
import dev.etx.testbed.internal.database.TestDatabase;
import dev.etx.testbed.internal.process.Await;
import dev.etx.testbed.internal.process.TestbedException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;

/**
 * Uses the bank through the SDK, notes all that it asks and is told, and audits the databases
 * against those notes. Thread-safe. The bank's tables must exist, and be used by no one else.
 */
public final class AuditingClient implements AutoCloseable {
  /** For branches whose owner died before any client heard of them. */
  private static final Duration LAST_BRANCHES = Duration.ofSeconds(30);

  private final EtxClient client;
  private final List<TestDatabase> databases;
  private final Map<String, DeliveryWitness> witnesses;
  private final ClientHistory history = new ClientHistory();
  private final AtomicLong references = new AtomicLong();
  private final AtomicLong deliveries = new AtomicLong();
  private final AtomicLong witnessed = new AtomicLong();

  public AuditingClient(EtxClient client, TestDatabase east, TestDatabase west) {
    this.client = client;
    this.databases = List.of(east, west);
    this.witnesses = Map.of("east", new DeliveryWitness(east), "west", new DeliveryWitness(west));
  }

  public EtxClient client() {
    return client;
  }

  /** Opens an account, whose id starts with east or west. */
  public void openAccount(String id, long balance) {
    String body = "{\"id\":\"%s\",\"balance\":%d}".formatted(id, balance);
    EtxResponse response = client.issue(EtxRequest.post("/accounts").json(body));
    if (!response.committed()) {
      throw new TestbedException("could not open " + id + ": " + response + " " + response.text());
    }
    history.opened(id, balance);
  }

  /** Issues a new transfer under a generated key. Empty if the SDK gave up. */
  public Optional<EtxResponse> transfer(String from, String to, long amount) {
    TransferRequest transfer = plan(from, to, amount);
    return record(transfer, () -> client.issue(transfer.request()));
  }

  /** Notes a new transfer, which the caller goes on to send. The audit expects it answered. */
  public TransferRequest plan(String from, String to, long amount) {
    // The ending keeps one reference from being the start of another.
    var transfer =
        new TransferRequest("transfer-" + references.incrementAndGet() + "-x", from, to, amount);
    history.issued(transfer);
    return transfer;
  }

  /** Issues a planned transfer, for the first time or again. Empty if the SDK gave up. */
  public Optional<EtxResponse> issue(TransferRequest transfer, String key) {
    return record(transfer, () -> client.issue(transfer.request().key(key)));
  }

  /** Makes any SDK call that answers for a planned transfer, and notes how it ended. */
  public Optional<EtxResponse> record(TransferRequest transfer, Supplier<EtxResponse> call) {
    try {
      EtxResponse response = call.get();
      delivered(transfer, response);
      return Optional.of(response);
    } catch (OutcomeUnknownException | RequestRejectedException e) {
      history.failed(transfer, e.toString());
      return Optional.empty();
    }
  }

  /** Notes an answer. Call it at once, since it looks whether the databases already agree. */
  public void delivered(TransferRequest transfer, EtxResponse response) {
    var unseenIn = new ArrayList<String>();
    if (response.committed()) {
      boolean askedAll = true;
      for (var witness : witnesses.entrySet()) {
        String name = witness.getKey();
        if (transfer.from().startsWith(name) || transfer.to().startsWith(name)) {
          Optional<Boolean> seen = witness.getValue().sees(transfer.reference());
          askedAll &= seen.isPresent();
          if (!seen.orElse(true)) {
            unseenIn.add(name);
          }
        }
      }
      witnessed.addAndGet(askedAll ? 1 : 0);
    }
    history.delivered(transfer, DeliveredAnswer.of(response), unseenIn);
    deliveries.incrementAndGet();
  }

  /** The answers delivered so far, replays included. */
  public long deliveries() {
    return deliveries.get();
  }

  /** The committed answers for which each of their databases was asked on delivery. */
  public long witnessed() {
    return witnessed.get();
  }

  /** Call it when no request is under way and both databases are up. */
  public AuditResult audit() {
    Await.within(
        LAST_BRANCHES,
        () -> databases.stream().allMatch(database -> database.preparedBranches().isEmpty()));
    return HistoryChecker.check(history, BankTables.read(databases));
  }

  @Override
  public void close() {
    witnesses.values().forEach(DeliveryWitness::close);
  }
}
