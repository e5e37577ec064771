package dev.etx.etcd.internal.fleet;

import dev.etx.appserver.internal.register.CausalStamps;
import dev.etx.appserver.internal.register.ClosedRegisters;
import dev.etx.appserver.internal.register.FailureDetector;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.register.PeerMessenger;
import dev.etx.appserver.internal.register.RegisterObserver;
import dev.etx.appserver.internal.register.Scheduler;
import dev.etx.appserver.internal.register.WriteOnceRegisters;
import dev.etx.appserver.internal.spi.ClusterMembership;
import dev.etx.appserver.internal.spi.IncarnationExecutor;
import dev.etx.etcd.internal.store.KeyValueStore;

/** One incarnation in a fleet on etcd. Not thread-safe: its server gives it one input at a time. */
public final class EtcdMember implements ClusterMembership {
  private final EtcdContext context;
  private final LeaseSession session;
  private final WatermarkWriter pulse;
  private final FleetMembers roster;
  private final LeaseDetector detector;
  private final IssuedRegisters issued;
  private final SharedRegisters shared;
  private final WriteOnceRegisters registers;
  private final EtcdMessenger notes;

  /** Creates an incarnation that has not yet spoken. */
  public EtcdMember(
      Incarnation self,
      FleetSettings settings,
      KeyValueStore store,
      Scheduler scheduler,
      IncarnationExecutor inputs,
      RegisterObserver observer,
      CausalStamps stamps) {
    context = new EtcdContext(self, settings, store, scheduler, inputs, observer, stamps);
    var closed = new ClosedRegisters();
    session = new LeaseSession(context);
    pulse = new WatermarkWriter(context, session, () -> closed.of(self));
    issued = new IssuedRegisters(context, session, closed);
    shared = new SharedRegisters(context, session);
    var foreign = new ForeignWrites(context);
    roster = new FleetMembers(context, session, foreign, issued::onRetired);
    detector = new LeaseDetector(context, roster, pulse);
    registers = new EtcdRegisters(self, closed, roster, issued, shared);
    notes = new EtcdMessenger(context, session, roster, foreign);
  }

  @Override
  public WriteOnceRegisters registers() {
    return registers;
  }

  @Override
  public FailureDetector detector() {
    return detector;
  }

  @Override
  public PeerMessenger peers() {
    return notes;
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
      // While etcd is in trouble only the watermark is written, however much is waiting.
      if (!session.isTroubled()) {
        roster.tick();
        issued.tick(detector::trusts);
        shared.tick();
      }
    }
    detector.tick();
  }
}
