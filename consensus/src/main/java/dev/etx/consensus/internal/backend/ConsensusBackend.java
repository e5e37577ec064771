package dev.etx.consensus.internal.backend;

import dev.etx.appserver.internal.register.CausalStamps;
import dev.etx.appserver.internal.register.FailureDetector;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.register.PeerMessenger;
import dev.etx.appserver.internal.register.RegisterObserver;
import dev.etx.appserver.internal.register.Scheduler;
import dev.etx.appserver.internal.register.WriteOnceRegisters;
import dev.etx.appserver.internal.spi.ClusterMembership;
import dev.etx.appserver.internal.spi.IncarnationExecutor;
import dev.etx.appserver.internal.spi.RegisterBackend;
import dev.etx.appserver.internal.spi.ReplicaBoard;
import dev.etx.consensus.internal.member.ConsensusMember;
import dev.etx.consensus.internal.member.HeartbeatTiming;
import dev.etx.consensus.internal.message.MemberList;
import dev.etx.consensus.internal.message.MessageInbox;
import dev.etx.consensus.internal.message.MessageSender;
import dev.etx.consensus.internal.message.MessageStamping;
import dev.etx.consensus.internal.message.PeerMessage;
import dev.etx.consensus.internal.transport.PeerSettings;
import dev.etx.consensus.internal.transport.PeerTransport;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Registers by consensus among a fixed list of members, who talk over TCP. */
public final class ConsensusBackend implements RegisterBackend {
  private final String name;
  private final MemberList roster;
  private final PeerSettings peers;
  private final HeartbeatTiming timing;
  private volatile @Nullable PeerTransport transport;
  private volatile @Nullable Voter current;

  public ConsensusBackend(String name, PeerSettings peers, HeartbeatTiming timing) {
    this.name = name;
    this.roster = peers.roster();
    this.peers = peers;
    this.timing = timing;
  }

  @Override
  public void start() throws IOException {
    var opened = new PeerTransport(peers);
    opened.start(this::deliver);
    transport = opened;
  }

  @Override
  public ClusterMembership join(
      Incarnation self,
      Scheduler scheduler,
      IncarnationExecutor inputs,
      RegisterObserver observer,
      CausalStamps stamps,
      ReplicaBoard home) {
    var stamping = new MessageStamping(stamps);
    MessageSender network = stamping.network(new WhileOpen());
    var member = new ConsensusMember(name, roster, self, network, scheduler, timing, observer);
    return new Voter(member, stamping.inbox(member), inputs);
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

  private void deliver(Consumer<MessageInbox> batch) {
    Voter voter = current;
    if (voter != null) {
      voter.inputs.whileAlive(() -> batch.accept(voter.inbox));
    }
  }

  private final class WhileOpen implements MessageSender {
    @Override
    public void send(Incarnation from, String member, PeerMessage message) {
      PeerTransport open = transport;
      if (open != null) {
        open.send(from, member, message);
      }
    }
  }

  private final class Voter implements ClusterMembership {
    final ConsensusMember member;
    final MessageInbox inbox;
    final IncarnationExecutor inputs;

    Voter(ConsensusMember member, MessageInbox inbox, IncarnationExecutor inputs) {
      this.inbox = inbox;
      this.member = member;
      this.inputs = inputs;
    }

    @Override
    public WriteOnceRegisters registers() {
      return member.registers();
    }

    @Override
    public FailureDetector detector() {
      return member.detector();
    }

    @Override
    public PeerMessenger peers() {
      return member.peers();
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
