package dev.etx.appserver.internal.trace;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.CallResult;
import dev.etx.appserver.internal.model.FailureKind;
import dev.etx.appserver.internal.model.FinalAnswer;
import dev.etx.appserver.internal.model.Receipt;
import dev.etx.appserver.internal.model.Request;
import dev.etx.appserver.internal.model.RequestOutcome;
import dev.etx.appserver.internal.model.Verdict;
import dev.etx.appserver.internal.port.DatabasePort;
import dev.etx.appserver.internal.port.DatabaseReply;
import dev.etx.appserver.internal.port.ProtocolObserver;
import dev.etx.appserver.internal.register.Bytes;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.register.Voters;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ProtocolTracerTest {
  private static final Incarnation SELF = new Incarnation(0xA);
  private static final Attempt ATTEMPT =
      new Attempt(new UUID(0, 1), 7, new Voters(List.of(SELF, new Incarnation(0xB)), 2));
  private static final FinalAnswer ANSWER =
      new FinalAnswer(RequestOutcome.REFUSED, Bytes.of("private-body".getBytes(UTF_8)));
  private static final Request REQUEST =
      new Request(ATTEMPT.request(), "private-key", Bytes.EMPTY, "east", false);
  private static final Receipt RECEIPT = new Receipt(ATTEMPT, List.of(), REQUEST.stored(ANSWER));

  @TempDir Path folder;

  @Test
  void offAddsNothingToAnyPort() {
    DatabasePort database = database("east", DatabaseReply::done);
    Consumer<CallResult> done = result -> {};

    assertThat(ProtocolTracer.OFF.database(database)).isSameAs(database);
    assertThat(ProtocolTracer.OFF.observer(ProtocolObserver.NONE)).isSameAs(ProtocolObserver.NONE);
    assertThat(ProtocolTracer.OFF.results(REQUEST, done)).isSameAs(done);
  }

  @Test
  void entryHasTheClockTheUpdatesAndTheEvent() throws IOException {
    try (TraceLog log = TraceLog.open(folder, () -> 0)) {
      new ProtocolTracer(log, SELF)
          .observer(ProtocolObserver.NONE)
          .proposing(ATTEMPT, Verdict.COMMIT);
    }

    String attempt = "\"7@000000000000000a,000000000000000b\"";
    assertThat(lines())
        .containsExactly(
            "{\"clock\":1,\"event\":\"Open\",\"event_args\":[1]}",
            """
            {"clock":2,"proposed":[{"op":"Add","path":[%s],"args":["commit"]}],"event":"Propose",\
            "event_args":["%s","000000000000000a",%s,"commit"]}"""
                .formatted(attempt, ATTEMPT.request(), attempt));
  }

  @Test
  void commandIsInTheFileBeforeItIsSentAndItsFailureTellsNothing() throws IOException {
    List<String> whenSent = new ArrayList<>();
    Supplier<DatabaseReply<?>> failure =
        () -> {
          whenSent.addAll(lines());
          return DatabaseReply.failed(FailureKind.CONNECTION_LOST);
        };
    try (TraceLog log = TraceLog.open(folder)) {
      new ProtocolTracer(log, SELF).database(database("east", failure)).store(RECEIPT, reply -> {});
    }

    assertThat(whenSent).last().asString().contains("\"event\":\"Store\"");
    assertThat(lines()).isEqualTo(whenSent);
  }

  @Test
  void keysAndBodiesStayOutAndNamesStayText() throws IOException {
    try (TraceLog log = TraceLog.open(folder)) {
      var tracer = new ProtocolTracer(log, SELF);
      tracer.database(database("a\"\nb", DatabaseReply::done)).store(RECEIPT, reply -> {});
      tracer.results(REQUEST, result -> {}).accept(new CallResult.Final(ANSWER, false));
    }

    assertThat(lines()).hasSize(5).noneMatch(line -> line.contains("private"));
    assertThat(lines().get(1)).contains("\"a\\u0022\\u000ab\"");
    assertThat(lines().get(4)).containsPattern("\"refused:[0-9a-f]{4}\"");
  }

  @Test
  void fullFileSaysSoAndGrowsNoMore() throws IOException {
    try (var log = new TraceLog(folder, () -> 0, 1000)) {
      ProtocolObserver observer = new ProtocolTracer(log, SELF).observer(ProtocolObserver.NONE);
      for (int i = 0; i < 100; i++) {
        observer.sealed(ATTEMPT);
      }
    }

    assertThat(lines()).hasSizeLessThan(10).last().asString().contains("\"event\":\"Full\"");
  }

  @Test
  void everyObserverMethodIsHandedOn() {
    assertThat(ProtocolObserver.class.getDeclaredMethods())
        .filteredOn(method -> !Modifier.isStatic(method.getModifiers()))
        .extracting(Method::getName)
        .isSubsetOf(
            Stream.of(TracedObserver.class.getDeclaredMethods()).map(Method::getName).toList());
  }

  /** A database that answers every call at once. */
  @SuppressWarnings("unchecked")
  private static DatabasePort database(String name, Supplier<DatabaseReply<?>> reply) {
    return (DatabasePort)
        Proxy.newProxyInstance(
            DatabasePort.class.getClassLoader(),
            new Class<?>[] {DatabasePort.class},
            (proxy, method, arguments) -> {
              if (arguments != null) {
                ((Consumer<DatabaseReply<?>>) arguments[arguments.length - 1]).accept(reply.get());
              }
              return name;
            });
  }

  private List<String> lines() {
    try (Stream<Path> files = Files.list(folder)) {
      return Files.readAllLines(files.findAny().orElseThrow());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
