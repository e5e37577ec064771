package dev.etx.bench.internal.server;

import org.springframework.context.annotation.Bean;

/** Etx, whose starter brings the pools and the transaction. */
class ETransactionsOnly {
  @Bean
  RivalGuarantee guarantee() {
    return (key, order, work) -> work.get();
  }
}
