package dev.etx.etcd.internal.fleet;

import dev.etx.appserver.internal.register.Bytes;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.register.PeerMessenger;
import dev.etx.etcd.internal.store.KeyRange;
import dev.etx.etcd.internal.store.StoreEntry;
import dev.etx.etcd.internal.store.TxnCondition;
import dev.etx.etcd.internal.store.TxnOperation;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;

/**
 * Notes between incarnations. Each has one key, which senders overwrite and it watches. So nothing
 * has to be removed, and the key goes with its lease.
 */
final class EtcdMessenger implements PeerMessenger {
  /** Beyond this much that etcd has yet to take, notes are dropped. */
  private static final long MAX_UNSENT_BYTES = 4 << 20;

  private static final long OVERHEAD_BYTES = 1 << 10;

  private final EtcdContext context;
  private final LeaseSession session;
  private final FleetMembers roster;
  private final ForeignWrites foreign;
  private final ResumingWatch inbox;
  private final List<BiConsumer<Incarnation, Bytes>> listeners = new ArrayList<>();
  private long unsentBytes;

  EtcdMessenger(
      EtcdContext context, LeaseSession session, FleetMembers roster, ForeignWrites foreign) {
    this.context = context;
    this.session = session;
    this.roster = roster;
    this.foreign = foreign;
    KeyRange key = KeyRange.of(context.keys().notes(context.self()));
    inbox = new ResumingWatch(context, key, this::receive, () -> {});
  }

  void start() {
    inbox.start(session.newestRevision() + 1);
  }

  void stop() {
    inbox.stop();
  }

  @Override
  public void tell(Incarnation peer, Bytes note) {
    FleetMembers.Server recipient = roster.live().get(peer);
    long cost = note.length() + OVERHEAD_BYTES;
    if (recipient == null || unsentBytes + cost > MAX_UNSENT_BYTES) {
      return;
    }
    ByteBuffer signed = ByteBuffer.allocate(Long.BYTES + note.length());
    signed.putLong(context.self().id()).put(note.buffer());
    Bytes value = context.stamp(Bytes.of(signed.array()));
    TxnOperation put =
        TxnOperation.when(
            List.of(TxnCondition.exists(context.keys().live(peer))),
            new TxnOperation.Put(context.keys().notes(peer), value, recipient.lease()));
    unsentBytes += cost;
    session.transact(List.of(put), applied -> unsentBytes -= cost, () -> unsentBytes -= cost);
  }

  @Override
  public void onNote(BiConsumer<Incarnation, Bytes> listener) {
    listeners.add(listener);
  }

  private void receive(StoreEntry entry) {
    if (StampedValue.isWellFormed(entry.value(), Long.BYTES)) {
      ByteBuffer signed = context.unstamp(entry.value()).buffer();
      var sender = new Incarnation(signed.getLong());
      byte[] content = new byte[signed.remaining()];
      signed.get(content);
      Bytes note = Bytes.of(content);
      listeners.forEach(listener -> listener.accept(sender, note));
    } else if (entry.value().length() > 0) {
      foreign.ignore(entry);
    }
  }
}
