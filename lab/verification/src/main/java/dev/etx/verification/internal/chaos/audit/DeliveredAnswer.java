package dev.etx.verification.internal.chaos.audit;

import dev.etx.client.EtxResponse;
import dev.etx.client.Outcome;

/** The parts of a delivered result that every replay must repeat. */
record DeliveredAnswer(Outcome outcome, int status, String contentType, String body) {
  static DeliveredAnswer of(EtxResponse response) {
    String contentType = response.headers().firstValue("Content-Type").orElse("");
    return new DeliveredAnswer(response.outcome(), response.status(), contentType, response.text());
  }

  boolean committed() {
    return outcome == Outcome.COMMITTED;
  }
}
