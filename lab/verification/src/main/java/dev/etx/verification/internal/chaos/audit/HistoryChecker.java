package dev.etx.verification.internal.chaos.audit;

import dev.etx.verification.internal.chaos.audit.AuditViolation.Property;
import dev.etx.verification.internal.chaos.audit.BankTables.Entry;
import dev.etx.verification.internal.chaos.audit.ClientHistory.Story;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.json.JsonMapper;

/** Judges a finished history against the books. An attempt shows there as a transfer id. */
final class HistoryChecker {
  private static final int TOO_LITTLE_MONEY = 402;
  private static final int NO_SUCH_ACCOUNT = 404;

  private final Map<String, Long> openingBalances;
  private final Map<String, Long> lowestBalances;
  private final List<AuditViolation> violations = new ArrayList<>();
  private int applied;
  private int declined;
  private int lost;
  private int duplicated;
  private int partial;

  private HistoryChecker(Map<String, Long> openingBalances) {
    this.openingBalances = openingBalances;
    this.lowestBalances = new HashMap<>(openingBalances);
  }

  static AuditResult check(ClientHistory history, BankTables books) {
    return new HistoryChecker(history.openingBalances()).check(history.stories(), books);
  }

  private AuditResult check(List<Story> stories, BankTables books) {
    checkBalances(books);
    Map<String, List<Entry>> byReference =
        books.entries().stream()
            .collect(Collectors.groupingBy(Entry::reference, HashMap::new, Collectors.toList()));
    for (Story story : stories) {
      List<Entry> entries =
          Objects.requireNonNullElse(byReference.remove(story.transfer().reference()), List.of());
      checkEffect(story, entries);
      checkAnswers(story, entries);
    }
    byReference.forEach(
        (reference, entries) -> violated(Property.V1, reference, "was never issued: " + entries));
    books.preparedBranches().forEach(name -> violated(Property.T2, name, "is still prepared"));
    int inDoubt = books.preparedBranches().size();
    return new AuditResult(
        stories.size(), applied, declined, lost, duplicated, partial, inDoubt, violations);
  }

  private void checkBalances(BankTables books) {
    var expected = new HashMap<>(openingBalances);
    for (Entry entry : books.entries()) {
      expected.merge(entry.account(), entry.amount(), Long::sum);
      lowestBalances.merge(entry.account(), Math.min(0, entry.amount()), Long::sum);
    }
    expected.forEach(
        (account, balance) -> {
          Long actual = books.balances().get(account);
          if (!balance.equals(actual)) {
            violated(Property.A3, account, "holds " + actual + " but its entries make " + balance);
          }
        });
  }

  private void checkEffect(Story story, List<Entry> entries) {
    TransferRequest transfer = story.transfer();
    String reference = transfer.reference();
    Set<String> attempts = entries.stream().map(Entry::transferId).collect(Collectors.toSet());
    if (attempts.size() > 1 || new HashSet<>(entries).size() < entries.size()) {
      duplicated++;
      violated(Property.A2, reference, "took effect more than once: " + entries);
    } else if (entries.size() == 1) {
      partial++;
      violated(Property.A3, reference, "took effect on one side only: " + entries);
    } else if (!entries.isEmpty()) {
      if (new HashSet<>(entries).equals(entriesOf(transfer, entries.get(0).transferId()))) {
        applied++;
      } else {
        violated(Property.V1, reference, "asked for " + transfer + " but made " + entries);
      }
    } else if (story.answers().isEmpty() || story.answers().get(0).committed()) {
      lost++;
    } else {
      declined++;
    }
  }

  private void checkAnswers(Story story, List<Entry> entries) {
    String reference = story.transfer().reference();
    if (story.answers().isEmpty()) {
      violated(Property.T1, reference, "was never answered. " + story.lastError());
      return;
    }
    if (story.answers().size() > 1) {
      violated(Property.REPLAY, reference, "got different answers: " + story.answers());
    }
    DeliveredAnswer answer = story.answers().get(0);
    if (!answer.committed()) {
      if (!entries.isEmpty()) {
        violated(Property.A1, reference, "was answered " + answer + " but made " + entries);
      } else if (!isPlausibleDenial(story.transfer(), answer)) {
        violated(Property.V1, reference, "gave the bank no reason to answer " + answer);
      }
    } else if (entries.size() < 2) {
      violated(Property.A1, reference, "was answered as committed, but made " + entries);
    } else if (!entries.containsAll(entriesOf(story.transfer(), idIn(answer)))) {
      violated(Property.V1, reference, "was answered " + answer + " but made " + entries);
    } else if (!story.unseenIn().isEmpty()) {
      violated(Property.A1, reference, "was answered before it showed in " + story.unseenIn());
    }
  }

  /** The bank has no bug, so a stored failure is a passing error that was taken for a result. */
  private boolean isPlausibleDenial(TransferRequest transfer, DeliveredAnswer answer) {
    return switch (answer.outcome()) {
      case CANCELLED -> true;
      case COMMITTED, FAILED -> false;
      case REFUSED ->
          answer.status() == TOO_LITTLE_MONEY
              ? transfer.amount() > lowestBalances.getOrDefault(transfer.from(), 0L)
              : answer.status() == NO_SUCH_ACCOUNT
                  && !openingBalances.keySet().containsAll(List.of(transfer.from(), transfer.to()));
    };
  }

  private static Set<Entry> entriesOf(TransferRequest transfer, String id) {
    return Set.of(
        new Entry(id, transfer.reference(), transfer.from(), -transfer.amount()),
        new Entry(id, transfer.reference(), transfer.to(), transfer.amount()));
  }

  private static String idIn(DeliveredAnswer answer) {
    try {
      return JsonMapper.shared().readTree(answer.body()).path("id").asString("");
    } catch (JacksonException notJson) {
      return "";
    }
  }

  private void violated(Property property, String subject, String what) {
    violations.add(new AuditViolation(property, subject + " " + what));
  }
}
