package dev.etx.verification.internal.soak;

import dev.etx.client.EtxClient;
import dev.etx.client.EtxRequest;
import dev.etx.client.EtxResponse;
import dev.etx.testbed.internal.process.TestbedException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;

/** One client. It alone uses its accounts, so it knows what their balances must be. */
final class SoakClient {
  private static final int HOME_ACCOUNTS = 8;
  private static final long BALANCE = 1_000_000_000_000L;

  private final EtxClient client;
  private final SplittableRandom random;
  private final List<String> home = new ArrayList<>();
  private final String away;
  private final Map<String, Long> balances = new TreeMap<>();
  private long transfers;
  private long acrossDatabases;
  private long refusals;
  private long replays;

  SoakClient(EtxClient client, int number) {
    this.client = client;
    this.random = new SplittableRandom(number);
    for (int i = 0; i < HOME_ACCOUNTS; i++) {
      home.add(open("east-" + number + "-" + i));
    }
    this.away = open("west-" + number);
  }

  private String open(String id) {
    String body = "{\"id\":\"%s\",\"balance\":%d}".formatted(id, BALANCE);
    expect(201, client.issue(EtxRequest.post("/accounts").json(body)));
    balances.put(id, BALANCE);
    return id;
  }

  /** Of 100 new requests, 5 span both databases, 5 are refused and 5 are sent again as well. */
  void request(long number) {
    int kind = random.nextInt(100);
    int first = random.nextInt(HOME_ACCOUNTS);
    String from = home.get(first);
    String to = kind < 5 ? away : home.get((first + 1) % HOME_ACCOUNTS);
    boolean tooMuch = kind >= 5 && kind < 10;
    long amount = tooMuch ? 10 * BALANCE : random.nextLong(1, 1000);
    String body = "{\"from\":\"" + from + "\",\"to\":\"" + to + "\",\"amount\":" + amount;
    EtxRequest request =
        EtxRequest.post("/transfers").json(body + ",\"reference\":\"" + number + "\"}");
    EtxResponse response = client.issue(request);
    expect(tooMuch ? 402 : 201, response);
    if (tooMuch) {
      refusals++;
    } else {
      balances.merge(from, -amount, Long::sum);
      balances.merge(to, amount, Long::sum);
      transfers++;
      acrossDatabases += to.equals(away) ? 1 : 0;
    }
    if (random.nextInt(20) == 0) {
      replay(request, response);
    }
  }

  private void replay(EtxRequest request, EtxResponse first) {
    EtxResponse again = client.issue(request.key(first.key()));
    if (!again.replayed() || !again.text().equals(first.text())) {
      throw new TestbedException("a replay gave " + again.text() + ", not " + first.text());
    }
    replays++;
  }

  private static void expect(int status, EtxResponse response) {
    if (response.status() != status) {
      throw new TestbedException("expected " + status + ", not " + response + response.text());
    }
  }

  AnsweredTotals books() {
    return new AnsweredTotals(balances, transfers, acrossDatabases, refusals, replays);
  }
}
