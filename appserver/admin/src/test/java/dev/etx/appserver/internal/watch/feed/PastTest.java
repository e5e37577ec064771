package dev.etx.appserver.internal.watch.feed;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.register.EventCounts;
import dev.etx.appserver.internal.register.Incarnation;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class PastTest {
  private final CausalPast past = new CausalPast(new Incarnation(0));

  @Test
  void longSuspectedServerLeavesTheStampsUntilItIsTrustedAgain() {
    EventCounts heard = EventCounts.owning(1, 10, 2, 20);
    past.hear(heard);
    past.forgetTheDead(server -> server.id() == 1, 0);
    past.forgetTheDead(server -> server.id() == 1, CausalPast.FORGET_MILLIS - 1);
    assertThat(past.counts()).isEqualTo(heard);

    past.forgetTheDead(server -> server.id() == 1, CausalPast.FORGET_MILLIS);
    past.hear(heard);
    assertThat(past.counts()).isEqualTo(EventCounts.owning(2, 20));

    past.forgetTheDead(server -> false, CausalPast.FORGET_MILLIS);
    past.hear(heard);
    assertThat(past.counts().of(1)).isEqualTo(10);
  }

  @Test
  void crowdOfDeadServersMakesRoomAtOnce() {
    LongStream.rangeClosed(1, 1000).forEach(server -> past.hear(server, 1));
    assertThat(past.counts().size()).isEqualTo(EventCounts.MAX);

    past.forgetTheDead(server -> server.id() > 3, 0);

    assertThat(past.counts().size()).isEqualTo(3);
  }
}
