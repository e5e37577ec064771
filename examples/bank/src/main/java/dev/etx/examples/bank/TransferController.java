package dev.etx.examples.bank;

import dev.etx.ExactlyOnce;
import java.util.Objects;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

/** Moves money. Nothing here knows of retries, crashes or the second database. */
@RestController
class TransferController {
  private static final int MAX_REFERENCE_LENGTH = 255;

  record Order(String from, String to, long amount, @Nullable String reference) {}

  record Transfer(UUID id, String from, String to, long amount, String reference) {}

  private final Ledger ledger;

  TransferController(Ledger ledger) {
    this.ledger = ledger;
  }

  @ExactlyOnce
  @PostMapping("/transfers")
  @ResponseStatus(HttpStatus.CREATED)
  Transfer transfer(@RequestBody Order order) {
    String reference = Objects.requireNonNullElse(order.reference(), "");
    Refusals.require(order.from() != null && order.to() != null, "Give both from and to.");
    Refusals.require(order.amount() > 0, "The amount must be at least 1 cent.");
    Refusals.require(
        reference.length() <= MAX_REFERENCE_LENGTH && isText(reference),
        "The reference must be text of at most 255 characters.");

    UUID id = UUID.randomUUID();
    ledger.withdraw(order.from(), order.amount(), id, reference);
    ledger.deposit(order.to(), order.amount(), id, reference);
    return new Transfer(id, order.from(), order.to(), order.amount(), reference);
  }

  /** Some databases refuse a NUL, and all would alter half a surrogate pair. */
  private static boolean isText(String value) {
    return value.codePoints().noneMatch(c -> c == 0 || Character.getType(c) == Character.SURROGATE);
  }
}
