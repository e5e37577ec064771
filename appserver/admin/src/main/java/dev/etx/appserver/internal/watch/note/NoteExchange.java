package dev.etx.appserver.internal.watch.note;

import dev.etx.appserver.internal.register.Bytes;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.register.PeerMessenger;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;

/**
 * Questions and answers between servers. A server says nothing unless it is asked, and remembers
 * nothing of who asked. A note that cannot be read is as good as lost.
 */
public final class NoteExchange {
  private static final int VERSION = 1;

  private final Incarnation self;
  private final PeerMessenger peers;

  /** Each reads a note, and returns what is to be done about it. */
  private final Map<Integer, BiFunction<Incarnation, NoteReader, Runnable>> readers =
      new HashMap<>();

  /** Writes the answer to a question. */
  public interface Answerer {
    void answer(long question, NoteWriter out);
  }

  /** Takes an answer, with the id that its question had. */
  public interface Listener<T> {
    void answered(Incarnation from, long id, T answer);
  }

  public NoteExchange(Incarnation self, PeerMessenger peers) {
    this.self = self;
    this.peers = peers;
    peers.onNote(this::receive);
  }

  /** This server's own answer arrives before the call returns. */
  public void ask(Incarnation whom, NoteTopic topic, long id, long question) {
    send(whom, head(topic.kind, whom, id).number(question));
  }

  public void serve(NoteTopic topic, Answerer answerer) {
    readers.put(
        topic.kind,
        (from, in) -> {
          long id = in.count();
          long question = in.count();
          return () -> {
            NoteWriter out = head(topic.kind + 1, from, id);
            answerer.answer(question, out);
            send(from, out);
          };
        });
  }

  public <T> void listen(NoteTopic topic, Function<NoteReader, T> parse, Listener<T> listener) {
    readers.put(
        topic.kind + 1,
        (from, in) -> {
          long id = in.count();
          T answer = parse.apply(in);
          return () -> listener.answered(from, id, answer);
        });
  }

  /** A note names whom it is for, since it may reach a later incarnation of that member. */
  private static NoteWriter head(int kind, Incarnation to, long id) {
    return new NoteWriter().number(kind).number(VERSION).number(to.id()).number(id);
  }

  private void send(Incarnation to, NoteWriter note) {
    if (to.equals(self)) {
      receive(self, note.toBytes());
    } else {
      peers.tell(to, note.toBytes());
    }
  }

  private void receive(Incarnation from, Bytes note) {
    var in = new NoteReader(note);
    Runnable action;
    try {
      var reader = readers.get(in.size());
      if (reader == null || in.number() != VERSION || in.number() != self.id()) {
        return;
      }
      action = reader.apply(from, in);
    } catch (IllegalArgumentException unreadable) {
      return;
    }
    action.run();
  }
}
