package dev.etx.client;

import dev.etx.client.internal.http.Answer;
import dev.etx.client.internal.http.CallRunner;
import dev.etx.client.internal.http.OutgoingRequest;
import dev.etx.client.internal.http.RequestSyntax;
import dev.etx.client.internal.http.Transport;
import dev.etx.client.internal.json.JsonCodec;
import java.net.URI;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * Issues requests that take effect exactly once, whichever servers fail.
 *
 * <pre>{@code
 * EtxClient client = EtxClient.of("http://a:8080", "http://b:8080", "http://c:8080");
 * EtxResponse response = client.issue(EtxRequest.post("/transfers").json(transfer));
 * }</pre>
 *
 * <p>Thread-safe, and needs no closing. Keep one for each cluster: it holds the connections, and
 * remembers which servers have just failed.
 */
public final class EtxClient {
  private final List<URI> servers;
  private final CallRunner caller;
  private final Transport http;
  private final Map<String, Supplier<String>> headers;
  private final JsonCodec json;
  private final Duration timeout;

  EtxClient(
      List<URI> servers,
      CallRunner caller,
      Transport http,
      Map<String, Supplier<String>> headers,
      JsonCodec json,
      Duration timeout) {
    this.servers = servers;
    this.caller = caller;
    this.http = http;
    this.headers = headers;
    this.json = json;
    this.timeout = timeout;
  }

  /** A client with default settings, for the base URLs of one cluster's servers. */
  public static EtxClient of(String... servers) {
    return builder(servers).build();
  }

  /** Starts on a client for the base URLs of one cluster's servers, or of its load balancer. */
  public static EtxClientBuilder builder(String... servers) {
    return new EtxClientBuilder(List.of(servers));
  }

  /** As {@link #builder(String...)}. */
  public static EtxClientBuilder builder(Collection<URI> servers) {
    return new EtxClientBuilder(servers);
  }

  /** The servers' base URLs, with no slash at their end. */
  public List<URI> servers() {
    return servers;
  }

  /**
   * Sends the request, to more servers and more often as needed, until it has the final answer. A
   * refusal is an answer.
   *
   * @throws OutcomeUnknownException if the timeout passes, the thread is interrupted, or a reply
   *     makes it pointless to go on, as a 401 or 403 does for a key that the application chose
   * @throws RequestRejectedException if the request is turned away before any handler takes it
   */
  public EtxResponse issue(EtxRequest request) {
    return issue(request, http);
  }

  /** For Etx's own adapters to other HTTP stacks. May change in any release. */
  public EtxResponse issue(EtxRequest request, Transport transport) {
    Call call = start(request, kind(request), transport);
    return new EtxResponse(call.key(), call.await(), json);
  }

  /**
   * As {@link #issue(EtxRequest)}, with the exceptions in the future. It blocks only while {@link
   * EtxClientBuilder#maxConcurrentCalls} are under way. Cancelling the future stops the retries; to
   * stop the request, call {@link #cancel}.
   */
  public CompletableFuture<EtxResponse> issueAsync(EtxRequest request) {
    Call call = start(request, kind(request), http);
    return call.later(answer -> new EtxResponse(call.key(), answer, json));
  }

  /**
   * Looks up a request's final answer.
   *
   * @return empty if none is stored. That promises nothing: the request may yet take effect.
   * @throws OutcomeUnknownException if the look-up gets no answer, or is turned away
   */
  public Optional<EtxResponse> outcome(String key) {
    Answer answer =
        start(EtxRequest.of("GET", "/etx/outcome").key(key), OutgoingRequest.Kind.LOOK_UP, http)
            .await();
    return answer.isStored() ? Optional.of(new EtxResponse(key, answer, json)) : Optional.empty();
  }

  /**
   * Makes a request final now.
   *
   * @return {@link Outcome#CANCELLED} if the request has not taken effect, and so never will;
   *     otherwise its real answer
   * @throws OutcomeUnknownException if the cancellation gets no answer, or is turned away
   */
  public EtxResponse cancel(String key) {
    Call call = start(EtxRequest.post("/etx/cancel").key(key), OutgoingRequest.Kind.CANCEL, http);
    return new EtxResponse(key, call.await(), json);
  }

  private static OutgoingRequest.Kind kind(EtxRequest request) {
    return request.key == null ? OutgoingRequest.Kind.FRESH_KEY : OutgoingRequest.Kind.PLAIN;
  }

  private Call start(EtxRequest request, OutgoingRequest.Kind kind, Transport transport) {
    String key = request.key != null ? request.key : UUID.randomUUID().toString();
    Map<String, List<String>> all = request.copyOfHeaders();
    headers.forEach(
        (name, value) ->
            all.computeIfAbsent(
                name, absent -> List.of(RequestSyntax.checkHeaderValue(name, value.get()))));
    all.put(RequestSyntax.KEY, List.of(RequestSyntax.quote(key)));
    var message =
        new OutgoingRequest(kind, request.method, request.path, all, request.body.apply(json));
    Duration limit = Objects.requireNonNullElse(request.timeout, timeout);
    try {
      return new Call(key, kind, limit, caller.call(message, transport, limit.toMillis()));
    } catch (InterruptedException e) {
      return Call.interrupted(key, kind, limit, e);
    }
  }
}
