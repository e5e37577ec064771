package dev.etx.verification.internal.chaos.audit;

import static dev.etx.verification.internal.chaos.audit.AuditViolation.Property.A1;
import static dev.etx.verification.internal.chaos.audit.AuditViolation.Property.A2;
import static dev.etx.verification.internal.chaos.audit.AuditViolation.Property.A3;
import static dev.etx.verification.internal.chaos.audit.AuditViolation.Property.REPLAY;
import static dev.etx.verification.internal.chaos.audit.AuditViolation.Property.T1;
import static dev.etx.verification.internal.chaos.audit.AuditViolation.Property.T2;
import static dev.etx.verification.internal.chaos.audit.AuditViolation.Property.V1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.client.Outcome;
import dev.etx.verification.internal.chaos.audit.AuditViolation.Property;
import dev.etx.verification.internal.chaos.audit.BankTables.Entry;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class CheckerTest {
  private static final TransferRequest RENT = new TransferRequest("rent", "east-1", "west-1", 5);

  private final ClientHistory history = new ClientHistory();
  private final BankTables books =
      new BankTables(
          new ArrayList<>(),
          new HashMap<>(Map.of("east-1", 100L, "west-1", 100L)),
          new HashSet<>());

  @BeforeEach
  void issueRent() {
    books.balances().forEach(history::opened);
    history.issued(RENT);
  }

  @Test
  void acceptsATransferAppliedOnceAndReplayedAlike() {
    apply("id-1");
    deliver(RENT, committed("id-1"));
    deliver(RENT, committed("id-1"));

    assertThat(audit()).isEqualTo(new AuditResult(1, 1, 0, 0, 0, 0, 0, List.of()));
  }

  @Test
  void acceptsCancellationsAndRefusalsThatHaveAReason() {
    var tooMuch = new TransferRequest("yacht", "east-1", "west-1", 101);
    var toNobody = new TransferRequest("typo", "east-1", "west-9", 1);
    history.issued(tooMuch);
    history.issued(toNobody);
    deliver(RENT, denied(Outcome.CANCELLED, 410));
    deliver(tooMuch, denied(Outcome.REFUSED, 402));
    deliver(toNobody, denied(Outcome.REFUSED, 404));

    assertThat(audit()).isEqualTo(new AuditResult(3, 0, 3, 0, 0, 0, 0, List.of()));
  }

  @Test
  void catchesADuplicate() {
    apply("id-1");
    apply("id-2");
    deliver(RENT, committed("id-2"));

    assertViolates(A2);
    assertThat(audit().duplicated()).isEqualTo(1);
    assertThat(audit().applied()).isZero();
  }

  @Test
  void catchesALostTransfer() {
    deliver(RENT, committed("id-1"));

    assertViolates(A1);
    assertThat(audit().lost()).isEqualTo(1);
  }

  @Test
  void catchesHalfATransfer() {
    book("id-1", "rent", "east-1", -5);
    deliver(RENT, committed("id-1"));

    assertViolates(A3, A1);
    assertThat(audit().partial()).isEqualTo(1);
  }

  @Test
  void catchesHalvesOfTwoAttemptsThoughTheMoneyAddsUp() {
    book("id-1", "rent", "east-1", -5);
    book("id-2", "rent", "west-1", 5);
    deliver(RENT, committed("id-1"));

    assertViolates(A2, V1);
  }

  @Test
  void catchesARequestThatWasNeverAnswered() {
    apply("id-1");
    assertViolates(T1);
  }

  @Test
  void catchesABranchLeftPrepared() {
    deliver(RENT, denied(Outcome.CANCELLED, 410));
    books.preparedBranches().add("branch");

    assertViolates(T2);
    assertThat(audit().inDoubt()).isEqualTo(1);
  }

  @Test
  void catchesAnAnswerThatCameBeforeItsCommit() {
    history.delivered(RENT, committed("id-1"), List.of("west"));
    apply("id-1");
    deliver(RENT, committed("id-1"));

    assertViolates(A1);
  }

  @Test
  void catchesTheAnswerOfAnAttemptThatDidNotCommit() {
    apply("id-1");
    deliver(RENT, committed("id-2"));
    assertViolates(V1);
  }

  @Test
  void catchesAReplayThatDiffers() {
    apply("id-1");
    deliver(RENT, committed("id-1"));
    deliver(RENT, committed("id-2"));
    assertViolates(REPLAY);
  }

  @Test
  void catchesACancelledTransferThatTookEffect() {
    apply("id-1");
    deliver(RENT, denied(Outcome.CANCELLED, 410));
    assertViolates(A1);
  }

  @Test
  void catchesAFailureOrRefusalWithoutAReason() {
    List<DeliveredAnswer> answers =
        List.of(
            denied(Outcome.FAILED, 500),
            denied(Outcome.REFUSED, 402),
            denied(Outcome.REFUSED, 404));
    for (DeliveredAnswer answer : answers) {
      history.issued(RENT);
      deliver(RENT, answer);
      assertViolates(V1);
    }
  }

  @Test
  void catchesEntriesThatNoClientAskedFor() {
    deliver(RENT, denied(Outcome.CANCELLED, 410));
    book("id-1", "stray", "east-1", -5);
    assertViolates(V1);
  }

  @Test
  void catchesABalanceThatMovedWithoutItsEntry() {
    deliver(RENT, denied(Outcome.CANCELLED, 410));
    books.balances().put("west-1", 105L);
    assertViolates(A3);
  }

  private void apply(String id) {
    book(id, "rent", "east-1", -5);
    book(id, "rent", "west-1", 5);
  }

  private void book(String id, String reference, String account, long amount) {
    books.entries().add(new Entry(id, reference, account, amount));
    books.balances().merge(account, amount, Long::sum);
  }

  private void deliver(TransferRequest transfer, DeliveredAnswer answer) {
    history.delivered(transfer, answer, List.of());
  }

  private static DeliveredAnswer committed(String id) {
    return new DeliveredAnswer(
        Outcome.COMMITTED, 201, "application/json", "{\"id\":\"" + id + "\"}");
  }

  private static DeliveredAnswer denied(Outcome outcome, int status) {
    return new DeliveredAnswer(outcome, status, "application/problem+json", "{}");
  }

  private AuditResult audit() {
    return HistoryChecker.check(history, books);
  }

  private void assertViolates(Property... properties) {
    assertThat(audit().violations())
        .extracting(AuditViolation::property)
        .containsExactly(properties);
  }
}
