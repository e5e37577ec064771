package dev.etx.appserver.internal.register;

import java.util.function.BiConsumer;

/** Notes between incarnations, which may be lost, repeated or reordered. Not thread-safe. */
public interface PeerMessenger {
  void tell(Incarnation peer, Bytes note);

  void onNote(BiConsumer<Incarnation, Bytes> listener);
}
