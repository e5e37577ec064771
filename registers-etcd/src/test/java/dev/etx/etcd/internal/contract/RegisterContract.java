package dev.etx.etcd.internal.contract;

import static dev.etx.etcd.internal.contract.Server.text;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.etx.appserver.internal.register.Bytes;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.register.RegisterName;
import dev.etx.appserver.internal.register.RegisterName.Issued;
import dev.etx.appserver.internal.register.RegisterName.Shared;
import dev.etx.appserver.internal.register.Voters;
import dev.etx.appserver.internal.spi.RegisterBackend;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;

/** What the protocol relies on, whichever backend holds its registers. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class RegisterContract {
  static final List<String> NAMES = List.of("a", "b", "c");

  Server a;
  Server b;
  Server c;

  abstract RegisterBackend backend(String name);

  @BeforeAll
  void startThree() {
    a = new Server(backend("a"));
    b = new Server(backend("b"));
    c = new Server(backend("c"));
  }

  @BeforeEach
  void meet() {
    Server.awaitEachOther(all());
  }

  @AfterAll
  void stopThree() {
    all().forEach(Server::close);
  }

  List<Server> all() {
    return List.of(a, b, c);
  }

  @Test
  void racingVotersAllGetOneOfTheirValues() {
    for (int round = 0; round < 20; round++) {
      Issued name = a.issue();

      Set<Optional<Bytes>> answers = race(server -> name);

      assertThat(answers).hasSize(1).isSubsetOf(proposals());
      all()
          .forEach(
              s ->
                  assertThat(answers)
                      .contains(s.<Optional<Bytes>>ask(m -> m.registers().read(name))));
    }
  }

  @Test
  void sharedRegisterHasOneWinnerUntilItIsForgotten() {
    var name = new Shared(UUID.randomUUID(), 0, a.ask(m -> m.detector().voters()));

    assertThat(race(server -> name)).hasSize(1).isSubsetOf(proposals());

    Server.eventually(
        "a fresh start",
        () -> {
          all().forEach(server -> server.run(m -> m.registers().forget(name)));
          return b.write(name, "afresh").join().equals(Optional.of(text("afresh")));
        });
    all().forEach(server -> server.run(m -> m.registers().forget(name)));
  }

  @Test
  void laterWriteGetsTheFirstValue() {
    Issued name = a.issue();

    assertThat(b.write(name, "abort").join()).contains(text("abort"));
    assertThat(a.write(name, "commit").join()).contains(text("abort"));
  }

  @Test
  void onlyAVoterMayWrite() {
    var name = new Issued(UUID.randomUUID(), 0, new Voters(List.of(a.id, b.id), 2));

    assertThatThrownBy(() -> c.write(name, "abort"))
        .hasCauseInstanceOf(IllegalArgumentException.class);
  }

  @Test
  void registerThatItsIssuerClosedIsDroppedEverywhereAndStaysClosed() {
    Issued name = a.issue();
    a.write(name, "commit").join();
    assertThat(b.write(name, "abort").join()).contains(text("commit"));

    a.run(m -> m.registers().close(name));

    b.until("word of the closing", m -> m.registers().isClosed(name));
    assertThat(c.write(name, "abort").join()).isIn(Optional.empty(), Optional.of(text("commit")));
    c.until("word of the closing", m -> m.registers().isClosed(name));
    for (Server server : all()) {
      assertThat(server.write(name, "abort").join()).isEmpty();
      assertThat(server.<Collection<RegisterName>>ask(m -> m.registers().held(name.subject())))
          .isEmpty();
    }
  }

  @Test
  void slowRegistersStayOpenWhileLaterOnesClose() {
    Issued unwritten = a.issue();
    Issued written = a.issue();
    Issued quick = a.issue();
    a.write(written, "commit").join();
    b.write(quick, "abort").join();

    a.run(m -> m.registers().close(quick));
    b.until("word of the closing", m -> m.registers().isClosed(quick));

    assertThat(b.write(written, "abort").join()).contains(text("commit"));
    assertThat(c.write(unwritten, "abort").join()).contains(text("abort"));
    assertThat(a.write(unwritten, "commit").join()).contains(text("abort"));
  }

  @Test
  void voterThatSealsGetsNoValueFromThenOn() {
    Issued name = a.issue();
    a.write(name, "commit").join();

    b.run(m -> m.registers().close(name));

    assertThat(b.write(name, "abort").join()).isEmpty();
    assertThat(b.<Optional<Bytes>>ask(m -> m.registers().read(name))).isEmpty();
  }

  @Test
  void verdictOutlivesItsIssuerUntilThatIsRetired() {
    Issued name = c.issue();
    c.write(name, "commit").join();

    c.close();
    a.until("suspicion", m -> m.detector().suspects(c.id));

    assertThat(a.<Boolean>ask(m -> m.detector().canDecide(name.voters()))).isTrue();
    assertThat(a.write(name, "abort").join()).contains(text("commit"));
    assertThat(a.<Set<Incarnation>>ask(m -> m.registers().remembered())).contains(c.id);

    a.run(m -> m.registers().closeAll(c.id));

    assertThat(a.write(name, "abort").join()).isEmpty();
    assertThat(a.<Set<Incarnation>>ask(m -> m.registers().remembered())).doesNotContain(c.id);
    c = new Server(backend("c"));
  }

  @Test
  void serverThatStopsIsGoneButNotReportedAsASuspect() {
    Server stopped = c;

    stopped.close();
    c = new Server(backend("c"));

    for (Server peer : List.of(a, b)) {
      peer.until("its absence", m -> m.detector().suspects(stopped.id));
      assertThat(peer.departures).containsOnlyOnce(stopped.id);
      assertThat(peer.suspicions).doesNotContain(stopped.id);
    }
  }

  @Test
  void largeNoteReachesItsPeerAlone() {
    Bytes note = text("n".repeat(256 << 10));

    a.tellUntilHeard(b, note);

    assertThat(c.notes).doesNotContain(note);
  }

  Set<Optional<Bytes>> race(Function<Server, RegisterName> name) {
    var writes = all().stream().map(s -> s.write(name.apply(s), s.id.toString())).toList();
    return writes.stream().map(CompletableFuture::join).collect(Collectors.toSet());
  }

  private List<Optional<Bytes>> proposals() {
    return all().stream().map(server -> Optional.of(text(server.id.toString()))).toList();
  }
}
