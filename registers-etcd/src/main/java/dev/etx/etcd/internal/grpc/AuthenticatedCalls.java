package dev.etx.etcd.internal.grpc;

import dev.etx.etcd.internal.store.StoreReply;
import io.etcd.jetcd.api.AuthGrpc;
import io.etcd.jetcd.api.AuthenticateRequest;
import io.grpc.CallOptions;
import io.grpc.ClientCall;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import java.util.ArrayList;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Makes calls as a logged-in user, and fixes what their failures point to: the endpoint or the
 * token. It repeats none, since only the caller knows which are still wanted. Used on one thread.
 */
final class AuthenticatedCalls {
  private static final long LOGIN_PAUSE_NANOS = TimeUnit.SECONDS.toNanos(1);
  private static final Metadata.Key<String> TOKEN = header("token");

  /** Has a node that is cut off from its leader refuse calls and end watches. */
  private static final Metadata.Key<String> HAS_LEADER = header("hasleader");

  private final EtcdConnectionSettings access;
  private final EndpointDialer dialler;
  private final LinkStatus condition;

  /** Absent until logged in, and empty if etcd needs none. */
  private @Nullable String token;

  private long callMillis;
  private boolean loggingIn;
  private long nextLoginNanos = System.nanoTime();

  AuthenticatedCalls(EtcdConnectionSettings access, EndpointDialer dialler, LinkStatus condition) {
    this.access = access;
    this.dialler = dialler;
    this.condition = condition;
    token = access.login() == null ? "" : null;
    callMillis = access.callMillis();
  }

  /** Sets how long an endpoint gets to answer from now on. */
  void allow(long millis) {
    callMillis = millis;
  }

  /** A call with one answer and a deadline. */
  <Q, A> void once(MethodDescriptor<Q, A> method, Q request, Consumer<StoreReply<A>> done) {
    var answers = new ArrayList<A>(1);
    Consumer<Status> ended =
        status ->
            done.accept(
                answers.isEmpty()
                    ? new StoreReply.Failed<>()
                    : new StoreReply.Ok<>(answers.get(0)));
    open(method, deadline(callMillis), request, answers::add, ended)
        .ifPresent(ClientCall::halfClose);
  }

  /** A call that stays open. If it cannot be made, it has ended before this returns. */
  <Q, A> Optional<ClientCall<Q, A>> open(
      MethodDescriptor<Q, A> method,
      CallOptions options,
      Q request,
      Consumer<A> answers,
      Consumer<Status> ended) {
    String shown = token;
    if (shown == null) {
      logIn();
      ended.accept(Status.UNAUTHENTICATED);
      return Optional.empty();
    }
    return Optional.of(start(method, options, shown, request, answers, ended));
  }

  private <Q, A> ClientCall<Q, A> start(
      MethodDescriptor<Q, A> method,
      CallOptions options,
      String shown,
      Q request,
      Consumer<A> answers,
      Consumer<Status> ended) {
    var headers = new Metadata();
    headers.put(HAS_LEADER, "true");
    if (!shown.isEmpty()) {
      headers.put(TOKEN, shown);
    }
    ManagedChannel channel = dialler.channel();
    ClientCall<Q, A> call = channel.newCall(method, options);
    call.start(
        new ClientCall.Listener<>() {
          @Override
          public void onMessage(A answer) {
            answers.accept(answer);
            call.request(1);
          }

          @Override
          public void onClose(Status status, Metadata trailers) {
            try {
              if (!status.isOk() && !channel.isShutdown()) {
                fix(status, shown);
              }
            } finally {
              // Dialling can throw, as when a renewed certificate is unreadable.
              ended.accept(status);
            }
          }
        },
        headers);
    call.request(2);
    call.sendMessage(request);
    return call;
  }

  private void fix(Status status, String shown) {
    if (access.login() != null && isAboutToken(status)) {
      if (shown.equals(token)) {
        token = null;
        logIn();
      }
    } else if (status.getCode() != Status.Code.CANCELLED
        && status.getCode() != Status.Code.NOT_FOUND
        && !says(status, "authentication is not enabled")) {
      condition.failed(dialler.endpoint(), status);
      if (!isRefusal(status)) {
        dialler.moveOn();
      }
    }
  }

  private void logIn() {
    EtcdConnectionSettings.Credentials login = access.login();
    if (login == null || loggingIn || System.nanoTime() - nextLoginNanos < 0) {
      return;
    }
    loggingIn = true;
    AuthenticateRequest request =
        AuthenticateRequest.newBuilder()
            .setName(login.username())
            .setPassword(login.password())
            .build();
    // Checking a password is slow by design.
    start(
            AuthGrpc.getAuthenticateMethod(),
            deadline(2 * callMillis),
            "",
            request,
            answer -> token = answer.getToken(),
            this::onLoginEnded)
        .halfClose();
  }

  private void onLoginEnded(Status status) {
    loggingIn = false;
    if (says(status, "authentication is not enabled")) {
      token = "";
    } else if (isRefusal(status)) {
      nextLoginNanos = System.nanoTime() + LOGIN_PAUSE_NANOS;
    }
  }

  /** It has expired, predates a change of users, or is missing now that etcd wants one. */
  private static boolean isAboutToken(Status status) {
    return status.getCode() == Status.Code.UNAUTHENTICATED
        || says(status, "invalid auth token")
        || says(status, "revision of auth store is old")
        || says(status, "revision in header is old")
        || says(status, "user name is empty");
  }

  /** Whether any other endpoint would say the same. */
  private static boolean isRefusal(Status status) {
    return switch (status.getCode()) {
      case INVALID_ARGUMENT, PERMISSION_DENIED, RESOURCE_EXHAUSTED, UNAUTHENTICATED -> true;
      default -> false;
    };
  }

  private static boolean says(Status status, String text) {
    return String.valueOf(status.getDescription()).contains(text);
  }

  private static CallOptions deadline(long millis) {
    return CallOptions.DEFAULT.withDeadlineAfter(millis, TimeUnit.MILLISECONDS);
  }

  private static Metadata.Key<String> header(String name) {
    return Metadata.Key.of(name, Metadata.ASCII_STRING_MARSHALLER);
  }
}
