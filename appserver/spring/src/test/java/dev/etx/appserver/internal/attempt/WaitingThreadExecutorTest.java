package dev.etx.appserver.internal.attempt;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class WaitingThreadExecutorTest {
  private final List<Runnable> overflow = new ArrayList<>();
  private final List<String> ran = new ArrayList<>();
  private final WaitingThreadExecutor mailbox = new WaitingThreadExecutor(overflow::add);

  @Test
  void theFirstOfParallelCallsStaysWithTheWaitingThread() {
    mailbox.expectCalls();
    mailbox.execute(() -> ran.add("first"));
    mailbox.execute(() -> ran.add("second"));
    mailbox.serveUntil(() -> !ran.isEmpty());

    assertThat(ran).containsExactly("first");
    assertThat(overflow).hasSize(1);
  }

  @Test
  void aCallDoesNotWaitBehindOneThatIsRunning() {
    mailbox.expectCalls();
    mailbox.execute(() -> mailbox.execute(() -> ran.add("parallel")));
    mailbox.serveUntil(() -> !overflow.isEmpty() || !ran.isEmpty());

    assertThat(ran).isEmpty();
  }

  @Test
  void aCallThatFollowsFromAReplyStaysWithTheWaitingThread() {
    mailbox.expectCalls();
    mailbox.execute(
        () -> {
          mailbox.expectCalls();
          mailbox.execute(() -> ran.add("next"));
        });
    mailbox.serveUntil(() -> !overflow.isEmpty() || !ran.isEmpty());

    assertThat(ran).containsExactly("next");
  }

  @Test
  void callsThatComeWithTheResultOrAfterItGoToThePool() {
    mailbox.expectCalls();
    mailbox.execute(() -> ran.add("with the result"));
    mailbox.serveUntil(() -> true);
    mailbox.execute(() -> ran.add("late"));

    assertThat(ran).isEmpty();
    overflow.forEach(Runnable::run);
    assertThat(ran).containsExactly("with the result", "late");
  }
}
