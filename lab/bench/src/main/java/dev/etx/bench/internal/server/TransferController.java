package dev.etx.bench.internal.server;

import dev.etx.ExactlyOnce;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestHeader;
import org.springframework.web.bind.annotation.RestController;
import tools.jackson.databind.json.JsonMapper;

/** Every rival's controller. {@link ExactlyOnce} means nothing where Etx is switched off. */
@RestController
class TransferController {
  private final TransferSql ledger;
  private final RivalGuarantee guarantee;
  private final Rival rival;

  TransferController(
      TransferSql ledger, RivalGuarantee guarantee, @Value("${bench.rival}") Rival rival) {
    this.ledger = ledger;
    this.guarantee = guarantee;
    this.rival = rival;
  }

  @ExactlyOnce
  @PostMapping("/transfers")
  ResponseEntity<byte[]> transfer(
      @RequestHeader("Idempotency-Key") String key, @RequestBody TransferOrder order) {
    byte[] body =
        guarantee.run(
            key, order, () -> JsonMapper.shared().writeValueAsBytes(ledger.transfer(order)));
    var answer = ResponseEntity.status(HttpStatus.CREATED).contentType(MediaType.APPLICATION_JSON);
    if (!rival.isEtx()) {
      answer.header("Etx-Outcome", "committed"); // The one client that all share asks for it.
    }
    return answer.body(body);
  }
}
