package dev.etx.appserver.internal.watch.record;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.port.DatabaseReply;
import dev.etx.appserver.internal.port.DatabaseReply.Done;
import dev.etx.appserver.internal.watch.feed.EventJournal;
import dev.etx.appserver.internal.watch.feed.EventKind;
import dev.etx.appserver.internal.watch.feed.FailureDetail;
import java.util.function.Consumer;

/** How a database's reply to a command is recorded. */
final class ReplyRecording {
  private ReplyRecording() {}

  static Consumer<DatabaseReply<Done>> acknowledged(
      EventJournal journal, Attempt attempt, String database, Consumer<DatabaseReply<Done>> done) {
    return reply -> {
      journal.step(EventKind.ACK, attempt, database, faultOr("OK", reply));
      done.accept(reply);
    };
  }

  static String faultOr(String success, DatabaseReply<Done> reply) {
    return reply instanceof DatabaseReply.Failed<Done> failed
        ? FailureDetail.of(failed.cause())
        : success;
  }
}
