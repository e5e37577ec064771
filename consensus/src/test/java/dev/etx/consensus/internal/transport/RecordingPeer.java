package dev.etx.consensus.internal.transport;

import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.consensus.internal.message.MessageInbox;
import dev.etx.consensus.internal.message.PeerMessage;
import java.io.IOException;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** A transport whose host writes down what arrives. */
final class RecordingPeer implements MessageInbox, AutoCloseable {
  final PeerTransport transport;
  final AtomicInteger batches = new AtomicInteger();
  private final BlockingQueue<Object> inputs = new LinkedBlockingQueue<>();

  record Received(String member, Incarnation from, PeerMessage message) {}

  record Disconnected(String member) {}

  RecordingPeer(PeerSettings settings, TransportLimits limits) throws IOException {
    transport = new PeerTransport(settings, limits);
    transport.start(
        batch -> {
          batches.incrementAndGet();
          batch.accept(this);
        });
  }

  void awaitConnected(String member) {
    Loopback.await("a connection to " + member, () -> transport.isConnected(member));
  }

  void sendNow(String member, PeerMessage message) {
    transport.send(Samples.FROM, member, message);
    transport.flush();
  }

  Object next() throws InterruptedException {
    return inputs.poll(1, TimeUnit.MINUTES);
  }

  @Override
  public void receive(String member, Incarnation from, PeerMessage message) {
    inputs.add(new Received(member, from, message));
  }

  @Override
  public void disconnected(String member) {
    inputs.add(new Disconnected(member));
  }

  @Override
  public void close() {
    transport.close();
  }
}
