package dev.etx.appserver.internal.jdbc;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.port.DatabaseReply.Done;
import dev.etx.appserver.internal.register.Bytes;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.spi.ReplicaBoard;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.junit.jupiter.api.Test;

/** What replicas need of their home, on every database. */
interface ReplicaBoardContract {
  /** Another incarnation of the test's cluster. */
  Life replica();

  @Test
  default void replicasSeeEachOthersHeartbeatsRequestsAndLetters() {
    Life first = replica();
    Life second = replica();
    ReplicaBoard one = board(first);
    ReplicaBoard other = board(second);
    UUID request = UUID.randomUUID();
    var letter = new ReplicaBoard.Letter(second.incarnation, Bytes.of(new byte[100_000]));

    Blocking.<Done>ok(done -> one.beat("one's", Set.of(), done));
    Blocking.<Done>ok(done -> one.beat("one's", Set.of(request, UUID.randomUUID()), done));
    Blocking.<Done>ok(done -> other.beat("other", Set.of(), done));
    Blocking.<Done>ok(done -> one.send(List.of(letter), done));

    assertThat(Blocking.ok(other::list))
        .allMatch(seen -> seen.silentMillis() >= 0 && seen.silentMillis() < 60_000)
        .extracting(ReplicaBoard.Presence::name)
        .containsExactlyInAnyOrder("one's", "other");
    assertThat(Blocking.<List<Incarnation>>ok(done -> other.runners(request, done)))
        .containsExactly(first.incarnation);
    assertThat(Blocking.<Boolean>ok(done -> other.isGone(first.incarnation, done))).isFalse();
    assertThat(Blocking.ok(other::receive))
        .containsExactly(new ReplicaBoard.Letter(first.incarnation, letter.note()));
    assertThat(Blocking.ok(other::receive)).isEmpty();

    Blocking.<Done>ok(done -> one.send(List.of(letter), done));
    Blocking.ok(other::leave);
    assertThat(Blocking.ok(one::list)).hasSize(1);
    assertThat(Blocking.ok(other::receive)).isEmpty();
  }

  private static ReplicaBoard board(Life life) {
    return life.database.replicas(Runnable::run, Runnable::run, Runnable::run);
  }
}
