package dev.etx.appserver.internal.watch.note;

import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.register.Scheduler;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;

/** Puts one question to several servers, again and again until all answer or the time is up. */
public final class PeerSurvey<T> {
  private static final long REPEAT_MILLIS = 250;

  private final NoteExchange notes;
  private final NoteTopic topic;
  private final Scheduler scheduler;
  private final Map<Long, Round> open = new HashMap<>();
  private long nextId;

  public PeerSurvey(
      NoteExchange notes, NoteTopic topic, Scheduler scheduler, Function<NoteReader, T> parse) {
    this.notes = notes;
    this.topic = topic;
    this.scheduler = scheduler;
    notes.listen(topic, parse, this::onAnswer);
  }

  /** Calls back once, with the answers that came in time. */
  public void ask(
      Collection<Incarnation> whom,
      long question,
      long timeoutMillis,
      Consumer<Map<Incarnation, T>> done) {
    var round = new Round(nextId++, whom, question, done);
    open.put(round.id, round);
    round.askSilent(timeoutMillis);
  }

  private void onAnswer(Incarnation from, long id, T answer) {
    Round round = open.get(id);
    if (round != null && round.silent.remove(from)) {
      round.answers.put(from, answer);
      if (round.silent.isEmpty()) {
        round.end();
      }
    }
  }

  private final class Round {
    final long id;
    final Set<Incarnation> silent;
    final Map<Incarnation, T> answers = new LinkedHashMap<>();
    private final long question;
    private final Consumer<Map<Incarnation, T>> done;
    private Scheduler.Timer timer = () -> {};

    Round(
        long id, Collection<Incarnation> whom, long question, Consumer<Map<Incarnation, T>> done) {
      this.id = id;
      this.silent = new LinkedHashSet<>(whom);
      this.question = question;
      this.done = done;
    }

    void askSilent(long leftMillis) {
      if (leftMillis <= 0) {
        end();
        return;
      }
      timer = scheduler.after(REPEAT_MILLIS, () -> askSilent(leftMillis - REPEAT_MILLIS));
      List.copyOf(silent).forEach(server -> notes.ask(server, topic, id, question));
    }

    void end() {
      timer.cancel();
      open.remove(id);
      done.accept(answers);
    }
  }
}
