package dev.etx.verification.internal.chaos.audit;

import dev.etx.client.EtxRequest;

/** What a client asks of the bank. No two have the same reference. */
public record TransferRequest(String reference, String from, String to, long amount) {
  /** The body of its request. */
  public String json() {
    return "{\"from\":\"%s\",\"to\":\"%s\",\"amount\":%d,\"reference\":\"%s\"}"
        .formatted(from, to, amount, reference);
  }

  /** A request with no key yet. */
  public EtxRequest request() {
    return EtxRequest.post("/transfers").json(json());
  }
}
