package dev.etx.verification.internal.compatibility;

import dev.etx.client.EtxClient;
import dev.etx.client.EtxResponse;
import dev.etx.testbed.internal.cluster.BankServer;
import dev.etx.testbed.internal.process.Await;
import dev.etx.verification.internal.chaos.audit.AuditingClient;
import dev.etx.verification.internal.chaos.audit.TransferRequest;
import java.util.List;

/** SDK clients that are tied to chosen servers, and so to a chosen version. */
final class Clients {
  private Clients() {}

  static EtxClient of(List<BankServer> servers) {
    return EtxClient.builder(servers.stream().map(BankServer::uri).toList())
        .timeout(Await.PATIENCE)
        .build();
  }

  /** Sends a transfer with its reference as its key, and has the teller note the answer. */
  static EtxResponse issue(AuditingClient teller, EtxClient client, TransferRequest transfer) {
    EtxResponse response = client.issue(transfer.request().key(transfer.reference()));
    teller.delivered(transfer, response);
    return response;
  }
}
