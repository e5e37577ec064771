package dev.etx.examples.bank;

import dev.etx.ExactlyOnce;
import java.net.URI;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RestController;

/** Opens accounts and shows their balances. */
@RestController
class AccountController {
  private final Ledger ledger;

  AccountController(Ledger ledger) {
    this.ledger = ledger;
  }

  /** An account's id cannot be used twice, so a client may do without a key. */
  @ExactlyOnce(required = false)
  @PostMapping("/accounts")
  ResponseEntity<Account> open(@RequestBody Account account) {
    Refusals.require(
        Account.isId(account.id()),
        "An id starts with east or west, and has at most 64 letters, digits, dots, dashes and underscores.");
    Refusals.require(account.balance() >= 0, "The balance must not be negative.");
    ledger.open(account);
    return ResponseEntity.created(URI.create("/accounts/" + account.id())).body(account);
  }

  @GetMapping("/accounts/{id}")
  Account account(@PathVariable String id) {
    return ledger.account(id);
  }
}
