package dev.etx.verification.internal.chaos.audit;

import dev.etx.client.EtxResponse;
import dev.etx.client.Outcome;

/** The parts of a delivered result that every replay must repeat. */
record Answer(Outcome outcome, int status, String contentType, String body) {
  static Answer of(EtxResponse response) {
    String contentType = response.headers().firstValue("Content-Type").orElse("");
    return new Answer(response.outcome(), response.status(), contentType, response.text());
  }

  boolean committed() {
    return outcome == Outcome.COMMITTED;
  }
}
