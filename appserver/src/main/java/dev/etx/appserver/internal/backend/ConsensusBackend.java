package dev.etx.appserver.internal.backend;

import dev.etx.appserver.internal.watch.Stamper;
import dev.etx.consensus.internal.member.ConsensusObserver;
import dev.etx.consensus.internal.member.Member;
import dev.etx.consensus.internal.member.Timing;
import dev.etx.consensus.internal.message.Inbox;
import dev.etx.consensus.internal.message.Message;
import dev.etx.consensus.internal.message.Network;
import dev.etx.consensus.internal.register.FailureDetector;
import dev.etx.consensus.internal.register.Incarnation;
import dev.etx.consensus.internal.register.Peers;
import dev.etx.consensus.internal.register.Registers;
import dev.etx.consensus.internal.register.Roster;
import dev.etx.consensus.internal.register.Scheduler;
import dev.etx.consensus.internal.register.Stamps;
import dev.etx.consensus.internal.transport.PeerSettings;
import dev.etx.consensus.internal.transport.PeerTransport;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Registers by consensus among a fixed list of members, who talk over TCP. */
public final class ConsensusBackend implements Backend {
  private final String name;
  private final Roster roster;
  private final @Nullable PeerSettings peers;
  private final Timing timing;
  private volatile @Nullable PeerTransport transport;
  private volatile @Nullable Voter current;

  /** Takes no peer settings in a cluster of one, which opens no port. */
  public ConsensusBackend(String name, @Nullable PeerSettings peers, Timing timing) {
    this.name = name;
    this.roster = peers == null ? Roster.of(List.of(name)) : peers.roster();
    this.peers = peers;
    this.timing = timing;
  }

  @Override
  public void start() throws IOException {
    if (peers != null) {
      var opened = new PeerTransport(peers);
      opened.start(this::deliver);
      transport = opened;
    }
  }

  @Override
  public Membership join(
      Incarnation self,
      Scheduler scheduler,
      Inputs inputs,
      ConsensusObserver observer,
      Stamps stamps) {
    // Messages take their stamps in the frame, where snapshots count them too.
    Stamper stamper = stamps instanceof Stamper own ? own : null;
    Network network = stamper == null ? new WhileOpen() : stamper.network(new WhileOpen());
    var member = new Member(name, roster, self, network, scheduler, timing, observer);
    return new Voter(member, stamper == null ? member : stamper.inbox(member), inputs);
  }

  @Override
  public void flush() {
    PeerTransport open = transport;
    if (open != null) {
      open.flush();
    }
  }

  @Override
  public Map<String, String> links() {
    Map<String, String> links = new LinkedHashMap<>();
    PeerTransport open = transport;
    for (String member : roster.all()) {
      if (open != null && !member.equals(name)) {
        links.put(member, open.status(member));
      }
    }
    return links;
  }

  @Override
  public void close() {
    PeerTransport open = transport;
    current = null;
    transport = null;
    if (open != null) {
      open.close();
    }
  }

  private void deliver(Consumer<Inbox> batch) {
    Voter voter = current;
    if (voter != null) {
      voter.inputs.whileAlive(() -> batch.accept(voter.inbox));
    }
  }

  private final class WhileOpen implements Network {
    @Override
    public void send(Incarnation from, String member, Message message) {
      PeerTransport open = transport;
      if (open != null) {
        open.send(from, member, message);
      }
    }
  }

  private final class Voter implements Membership {
    final Member member;
    final Inbox inbox;
    final Inputs inputs;

    Voter(Member member, Inbox inbox, Inputs inputs) {
      this.inbox = inbox;
      this.member = member;
      this.inputs = inputs;
    }

    @Override
    public Registers registers() {
      return member.registers();
    }

    @Override
    public FailureDetector detector() {
      return member.detector();
    }

    @Override
    public Peers peers() {
      return member.peers();
    }

    @Override
    public Map<Incarnation, String> others() {
      return member.trusted();
    }

    @Override
    public void start() {
      member.start();
      current = this;
    }

    @Override
    public void leave() {
      member.leave();
    }
  }
}
