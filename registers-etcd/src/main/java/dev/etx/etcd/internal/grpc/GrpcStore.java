package dev.etx.etcd.internal.grpc;

import dev.etx.etcd.internal.store.KeyRange;
import dev.etx.etcd.internal.store.KeyValueStore;
import dev.etx.etcd.internal.store.LeaseTime;
import dev.etx.etcd.internal.store.StoreReply;
import dev.etx.etcd.internal.store.TxnCondition;
import dev.etx.etcd.internal.store.TxnOperation;
import dev.etx.etcd.internal.store.TxnResult;
import io.etcd.jetcd.api.KVGrpc;
import io.etcd.jetcd.api.LeaseGrantRequest;
import io.etcd.jetcd.api.LeaseGrpc;
import io.etcd.jetcd.api.LeaseKeepAliveRequest;
import io.etcd.jetcd.api.LeaseRevokeRequest;
import io.etcd.jetcd.api.WatchGrpc;
import io.etcd.jetcd.api.WatchRequest;
import io.etcd.jetcd.api.WatchResponse;
import io.grpc.CallOptions;
import io.grpc.ClientCall;
import io.grpc.ManagedChannel;
import io.grpc.MethodDescriptor;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.nio.NioEventLoopGroup;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The store on a real etcd. One thread does its I/O and gives its replies. Thread-safe. */
public final class GrpcStore implements KeyValueStore, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(GrpcStore.class);

  @SuppressWarnings("deprecation") // Netty 4.1 has no other.
  private final EventLoopGroup group =
      new NioEventLoopGroup(1, new DefaultThreadFactory("etx-etcd", true));

  private final EventLoop loop = group.next();
  private final LinkStatus condition = new LinkStatus();
  private final EndpointDialer dialler;
  private final AuthenticatedCalls calls;
  private final CountDownLatch idle = new CountDownLatch(1);

  /** The calls under way, and one more until the closing. */
  private final AtomicInteger busy = new AtomicInteger(1);

  private volatile long callMillis;
  private volatile long askedSeconds;
  private long grantedSeconds;

  /** Connects when the first call is made. */
  public GrpcStore(EtcdConnectionSettings access) {
    callMillis = access.callMillis();
    dialler = new EndpointDialer(access, loop);
    calls = new AuthenticatedCalls(access, dialler, condition);
  }

  /** "connected", or why the last call failed. */
  public String condition() {
    return condition.words();
  }

  @Override
  public void transact(
      List<TxnCondition> guards, List<TxnOperation> ops, Consumer<StoreReply<TxnResult>> done) {
    call(
        KVGrpc.getTxnMethod(),
        () -> GrpcMessages.transaction(guards, ops, List.of()),
        response -> {
          condition.answered(dialler.endpoint());
          return GrpcMessages.applied(response);
        },
        done);
  }

  @Override
  public void grant(long seconds, Consumer<StoreReply<GrantedLease>> done) {
    askedSeconds = seconds;
    call(
        LeaseGrpc.getLeaseGrantMethod(),
        LeaseGrantRequest.newBuilder().setTTL(seconds)::build,
        response ->
            new GrantedLease(
                response.getID(), response.getHeader().getClusterId(), adopt(response.getTTL())),
        done);
  }

  @Override
  public void renew(long lease, Consumer<StoreReply<Optional<LeaseTime>>> done) {
    call(
        LeaseGrpc.getLeaseKeepAliveMethod(),
        LeaseKeepAliveRequest.newBuilder().setID(lease)::build,
        response -> Optional.of(response.getTTL()).filter(ttl -> ttl > 0).map(this::adopt),
        done);
  }

  @Override
  public void revoke(long lease) {
    call(
        LeaseGrpc.getLeaseRevokeMethod(),
        LeaseRevokeRequest.newBuilder().setID(lease)::build,
        response -> true,
        reply -> {});
  }

  @Override
  public Runnable watch(KeyRange span, long fromRevision, Watcher watcher) {
    var watch = new Watch(watcher);
    onLoop(() -> watch.open(GrpcMessages.watch(span, fromRevision)));
    return () -> onLoop(watch::cancel);
  }

  /** Gives the calls under way, and a revocation that follows one, their time to end. */
  @Override
  @SuppressWarnings("FutureReturnValueIgnored")
  public void close() {
    if (group.isShuttingDown()) {
      return;
    }
    awaitIdle();
    var closing = loop.submit(() -> dialler.channel().shutdown());
    closing.awaitUninterruptibly(callMillis);
    ManagedChannel channel = closing.getNow();
    try {
      if (channel != null && !channel.awaitTermination(callMillis, TimeUnit.MILLISECONDS)) {
        channel.shutdownNow().awaitTermination(callMillis, TimeUnit.MILLISECONDS);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      group.shutdownGracefully(0, callMillis, TimeUnit.MILLISECONDS);
    }
  }

  private void awaitIdle() {
    release();
    try {
      if (!idle.await(2 * callMillis, TimeUnit.MILLISECONDS)) {
        LOG.debug("Closing with calls to etcd under way");
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void release() {
    if (busy.decrementAndGet() == 0) {
      idle.countDown();
    }
  }

  /** etcd raises a lease to its minimum, at the grant and again when it restarts. */
  private LeaseTime adopt(long seconds) {
    if (seconds != grantedSeconds && seconds != askedSeconds) {
      LOG.warn(
          "etcd grants a lease of {} s, and etx.etcd.lease is {} s. So failing over takes up to {} s."
              + " Raise etx.etcd.lease to match, or lower etcd's --election-timeout.",
          seconds,
          askedSeconds,
          seconds);
    }
    grantedSeconds = seconds;
    var time = new LeaseTime(seconds);
    callMillis = time.callMillis();
    calls.allow(callMillis);
    return time;
  }

  private <Q, A, T> void call(
      MethodDescriptor<Q, A> method,
      Supplier<Q> request,
      Function<A, T> meaning,
      Consumer<StoreReply<T>> done) {
    Consumer<StoreReply<A>> translated =
        reply -> {
          try {
            reply.match(
                answer -> done.accept(new StoreReply.Ok<>(meaning.apply(answer))),
                () -> done.accept(new StoreReply.Failed<>()));
          } finally {
            release();
          }
        };
    busy.incrementAndGet();
    onLoop(() -> calls.once(method, request.get(), translated));
  }

  /** Once this is closed no incarnation is left to wait for a reply. */
  private void onLoop(Runnable task) {
    try {
      loop.execute(task);
    } catch (RejectedExecutionException e) {
      if (!loop.isShuttingDown()) {
        throw e;
      }
    }
  }

  /** One watch on a stream of its own. */
  private final class Watch {
    private final Watcher watcher;
    private Optional<ClientCall<WatchRequest, WatchResponse>> call = Optional.empty();
    private long oldestRevision;

    Watch(Watcher watcher) {
      this.watcher = watcher;
    }

    void open(WatchRequest request) {
      call =
          calls.open(
              WatchGrpc.getWatchMethod(),
              CallOptions.DEFAULT,
              request,
              this::receive,
              status -> watcher.ended(oldestRevision));
    }

    void cancel() {
      call.ifPresent(open -> open.cancel("no longer wanted", null));
    }

    private void receive(WatchResponse response) {
      response.getEventsList().forEach(event -> watcher.changed(GrpcMessages.entry(event.getKv())));
      if (response.getCanceled() || response.getCompactRevision() > 0) {
        oldestRevision = response.getCompactRevision();
        cancel();
      }
    }
  }
}
