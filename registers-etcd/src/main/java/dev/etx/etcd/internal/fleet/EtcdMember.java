package dev.etx.etcd.internal.fleet;

import dev.etx.appserver.internal.backend.Inputs;
import dev.etx.appserver.internal.backend.Membership;
import dev.etx.consensus.internal.member.ConsensusObserver;
import dev.etx.consensus.internal.member.Watermarks;
import dev.etx.consensus.internal.register.FailureDetector;
import dev.etx.consensus.internal.register.Incarnation;
import dev.etx.consensus.internal.register.Peers;
import dev.etx.consensus.internal.register.Registers;
import dev.etx.consensus.internal.register.Scheduler;
import dev.etx.consensus.internal.register.Stamps;
import dev.etx.etcd.internal.store.Store;
import java.util.LinkedHashMap;
import java.util.Map;

/** One incarnation in a fleet on etcd. Not thread-safe: its host gives it one input at a time. */
public final class EtcdMember implements Membership {
  private final Context context;
  private final Session session;
  private final Pulse pulse;
  private final Roster roster;
  private final LeaseDetector detector;
  private final IssuedRegisters issued;
  private final SharedRegisters shared;
  private final Registers registers;
  private final Notes notes;

  /** Creates an incarnation that has not yet spoken. */
  public EtcdMember(
      Incarnation self,
      FleetSettings settings,
      Store store,
      Scheduler scheduler,
      Inputs inputs,
      ConsensusObserver observer,
      Stamps stamps) {
    context = new Context(self, settings, store, scheduler, inputs, observer, stamps);
    var closed = new Watermarks();
    session = new Session(context);
    pulse = new Pulse(context, session, () -> closed.of(self));
    issued = new IssuedRegisters(context, session, closed);
    shared = new SharedRegisters(context, session);
    var foreign = new ForeignWrites(context);
    roster = new Roster(context, session, foreign, issued::onRetired);
    detector = new LeaseDetector(context, roster, pulse);
    registers = new EtcdRegisters(self, closed, roster, issued, shared);
    notes = new Notes(context, session, roster, foreign);
  }

  @Override
  public Registers registers() {
    return registers;
  }

  @Override
  public FailureDetector detector() {
    return detector;
  }

  @Override
  public Peers peers() {
    return notes;
  }

  @Override
  public Map<Incarnation, String> others() {
    Map<Incarnation, String> others = new LinkedHashMap<>();
    roster.live().forEach((incarnation, server) -> others.put(incarnation, server.label()));
    others.remove(context.self());
    return others;
  }

  @Override
  public void start() {
    context.scheduler().every(FleetSettings.TICK_MILLIS, this::tick);
    session.start(
        () -> {
          pulse.start();
          roster.start(detector::changed);
          notes.start();
        });
  }

  @Override
  public void leave() {
    roster.stop();
    notes.stop();
    session.leave();
  }

  private void tick() {
    session.tick();
    if (session.isJoined()) {
      pulse.tick();
      // While etcd is in trouble only the pulse knocks, however much is waiting.
      if (!session.isTroubled()) {
        roster.tick();
        issued.tick(detector::trusts);
        shared.tick();
      }
    }
    detector.tick();
  }
}
