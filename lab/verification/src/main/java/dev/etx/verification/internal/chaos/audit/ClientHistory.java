package dev.etx.verification.internal.chaos.audit;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** All that clients asked and were told. Thread-safe. */
final class ClientHistory {
  /**
   * What became of one transfer.
   *
   * @param answers the different ones that were delivered, the first one first
   * @param unseenIn databases that did not show it when it was delivered as committed
   * @param lastError what the SDK last threw for it, if anything
   */
  record Story(
      TransferRequest transfer,
      List<DeliveredAnswer> answers,
      List<String> unseenIn,
      String lastError) {}

  private final Map<String, Long> openingBalances = new HashMap<>();
  private final Map<String, Story> stories = new LinkedHashMap<>();

  synchronized void opened(String account, long balance) {
    openingBalances.put(account, balance);
  }

  synchronized void issued(TransferRequest transfer) {
    stories.put(transfer.reference(), new Story(transfer, List.of(), List.of(), ""));
  }

  synchronized void delivered(
      TransferRequest transfer, DeliveredAnswer answer, List<String> unseenIn) {
    stories.computeIfPresent(
        transfer.reference(),
        (reference, story) ->
            new Story(
                transfer,
                union(story.answers(), List.of(answer)),
                union(story.unseenIn(), unseenIn),
                story.lastError()));
  }

  synchronized void failed(TransferRequest transfer, String error) {
    stories.computeIfPresent(
        transfer.reference(),
        (reference, story) -> new Story(transfer, story.answers(), story.unseenIn(), error));
  }

  synchronized Map<String, Long> openingBalances() {
    return Map.copyOf(openingBalances);
  }

  synchronized List<Story> stories() {
    return List.copyOf(stories.values());
  }

  private static <T> List<T> union(List<T> known, List<T> more) {
    var all = new ArrayList<>(known);
    all.addAll(more);
    return all.stream().distinct().toList();
  }
}
