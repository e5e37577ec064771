package dev.etx.bench.internal.arena;

import dev.etx.client.EtxClient;
import dev.etx.client.EtxRequest;
import dev.etx.client.EtxResponse;
import dev.etx.testbed.internal.process.TestbedException;
import tools.jackson.databind.JsonNode;

/** A kind of transfer: within east or to west, after adding up so many rows of history. */
public record TransferWorkload(boolean toWest, int historyRows) {
  public static final TransferWorkload ONE_DATABASE = new TransferWorkload(false, 0);
  public static final TransferWorkload TWO_DATABASES = new TransferWorkload(true, 0);

  /** Makes one transfer, and returns the nanoseconds that its SQL took. */
  public long transfer(EtxClient client, int payer, String reference) {
    String order =
        "{\"reference\":\""
            + reference
            + ("\",\"from\":" + payer)
            + (",\"to\":" + (RivalDatabases.PAYERS + payer))
            + (",\"toWest\":" + toWest)
            + (",\"historyRows\":" + historyRows + "}");
    EtxResponse response = client.issue(EtxRequest.post("/transfers").json(order));
    if (!response.committed()) {
      throw new TestbedException("a transfer ended as " + response + ": " + response.text());
    }
    return response.json(JsonNode.class).required("sqlNanos").asLong();
  }
}
