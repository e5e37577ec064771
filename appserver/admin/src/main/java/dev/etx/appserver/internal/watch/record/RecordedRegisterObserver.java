package dev.etx.appserver.internal.watch.record;

import dev.etx.appserver.internal.register.Bytes;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.register.RegisterName;
import dev.etx.appserver.internal.register.RegisterObserver;
import dev.etx.appserver.internal.watch.feed.EventJournal;
import dev.etx.appserver.internal.watch.feed.EventKind;

/** Records whom a member starts and stops trusting, and passes every step on. */
record RecordedRegisterObserver(EventJournal journal, RegisterObserver next)
    implements RegisterObserver {
  @Override
  public void roundStarted(RegisterName name, int round) {
    next.roundStarted(name, round);
  }

  @Override
  public void decided(RegisterName name, Bytes value, int round) {
    next.decided(name, value, round);
  }

  @Override
  public void dropped(RegisterName name) {
    next.dropped(name);
  }

  @Override
  public void suspected(String member, Incarnation incarnation) {
    journal.peer(EventKind.SUSPECTED, incarnation, null, member);
    next.suspected(member, incarnation);
  }

  /** Not recorded: a released server cannot read a batch that holds a new kind of event. */
  @Override
  public void left(String member, Incarnation incarnation) {
    next.left(member, incarnation);
  }

  @Override
  public void trusted(String member, Incarnation incarnation) {
    journal.peer(EventKind.TRUSTED, incarnation, null, member);
    next.trusted(member, incarnation);
  }
}
