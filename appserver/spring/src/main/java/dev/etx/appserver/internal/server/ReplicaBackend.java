package dev.etx.appserver.internal.server;

import dev.etx.appserver.internal.register.CausalStamps;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.register.RegisterObserver;
import dev.etx.appserver.internal.register.Scheduler;
import dev.etx.appserver.internal.replica.ReplicaMember;
import dev.etx.appserver.internal.replica.ReplicaSettings;
import dev.etx.appserver.internal.spi.ClusterMembership;
import dev.etx.appserver.internal.spi.IncarnationExecutor;
import dev.etx.appserver.internal.spi.RegisterBackend;
import dev.etx.appserver.internal.spi.ReplicaBoard;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** For servers with no list, which meet in the home and open no port. */
public final class ReplicaBackend implements RegisterBackend {
  private static final Logger LOG = LoggerFactory.getLogger(ReplicaBackend.class);
  private static final long LEAVE_MILLIS = 1_000;

  private final ReplicaSettings settings;
  private volatile Future<?> leaving = CompletableFuture.completedFuture(true);

  public ReplicaBackend(ReplicaSettings settings) {
    this.settings = settings;
  }

  @Override
  public void start() {}

  @Override
  public ClusterMembership join(
      Incarnation self,
      Scheduler scheduler,
      IncarnationExecutor inputs,
      RegisterObserver observer,
      CausalStamps stamps,
      ReplicaBoard home) {
    // No register's messages pass between replicas, so any cut of their states is consistent.
    stamps.coverMessages();
    return new ReplicaMember(self, settings, home, scheduler, observer, begun -> leaving = begun);
  }

  @Override
  public void flush() {}

  @Override
  public Map<String, String> links() {
    return Map.of();
  }

  /** The pools close next, and the others would take a replica that is cut short for dead. */
  @Override
  public void close() {
    try {
      leaving.get(LEAVE_MILLIS, TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (ExecutionException | TimeoutException e) {
      LOG.debug("The home has not confirmed that this replica left");
    }
  }
}
