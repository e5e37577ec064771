package dev.etx.appserver.internal.http;

import dev.etx.ExactlyOnce;
import dev.etx.appserver.internal.gateway.NoHomeException;
import dev.etx.appserver.internal.gateway.RequestGateway;
import dev.etx.appserver.internal.http.answer.HttpAnswer;
import dev.etx.appserver.internal.http.answer.RequestRejection;
import dev.etx.appserver.internal.http.caller.CallerSecurity;
import dev.etx.appserver.internal.http.request.BodyBudget;
import dev.etx.appserver.internal.http.request.BodyReader;
import dev.etx.appserver.internal.http.request.IdempotencyKey;
import dev.etx.appserver.internal.http.request.LazyMultipartResolver;
import dev.etx.appserver.internal.model.CallResult;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.util.Objects;
import java.util.UUID;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.core.Ordered;
import org.springframework.web.method.HandlerMethod;
import org.springframework.web.servlet.HandlerAdapter;
import org.springframework.web.servlet.ModelAndView;

/**
 * Takes {@code @ExactlyOnce} methods over from Spring's own adapter. Filters and interceptors lie
 * outside it, so they run once for each HTTP request, whether that takes several attempts or none.
 */
final class ExactlyOnceAdapter implements HandlerAdapter, Ordered {
  private static final String FIRST_SEND = "Etx-First-Send";

  private final RequestGateway gateway;
  private final CallerSecurity guard;
  private final BodyReader bodies;
  private final BodyBudget budget;
  private final DispatcherSteps mvc;
  private final ErrorPage errorPage;
  private final HttpProperties properties;
  private final ResultTranslator answers;

  ExactlyOnceAdapter(
      RequestGateway gateway,
      CallerSecurity guard,
      BodyReader bodies,
      DispatcherSteps mvc,
      ErrorPage errorPage,
      HttpProperties properties) {
    this.gateway = gateway;
    this.guard = guard;
    this.bodies = bodies;
    this.budget = BodyBudget.forBodiesOf(properties.maxBodySize().toBytes());
    this.mvc = mvc;
    this.errorPage = errorPage;
    this.properties = properties;
    this.answers = new ResultTranslator(guard, properties.retryAfter());
  }

  @Override
  public int getOrder() {
    return HIGHEST_PRECEDENCE;
  }

  @Override
  public boolean supports(Object handler) {
    return handler instanceof HandlerMethod method && method.hasMethodAnnotation(ExactlyOnce.class);
  }

  /** Part of the interface in Spring 6. */
  public long getLastModified(HttpServletRequest request, Object handler) {
    return -1;
  }

  @Override
  public @Nullable ModelAndView handle(
      HttpServletRequest dispatched, HttpServletResponse response, Object handler)
      throws Exception {
    HttpServletRequest request = LazyMultipartResolver.unwrap(dispatched);
    var method = (HandlerMethod) handler;
    try (BodyBudget.Charge charge = budget.open()) {
      boolean keyless = !IdempotencyKey.isPresent(request) && !requiresKey(method);
      // A key that nobody knows keeps an old client's request atomic.
      String key = keyless ? UUID.randomUUID().toString() : IdempotencyKey.of(request);
      boolean fresh = keyless || "true".equalsIgnoreCase(request.getHeader(FIRST_SEND));
      var exchange =
          new HandlerExchange(
              request,
              response,
              method,
              guard.caller(request),
              CompressedRetries.bodyFor(method, bodies.read(request, charge)));
      execute(exchange, key, fresh).send(response);
    } catch (RequestRejection rejection) {
      rejection.send(request, response);
    } catch (NoHomeException failure) {
      answers.to(failure).send(response);
    } catch (BodyBudget.ExhaustedException full) {
      answers.to(new CallResult.Unavailable(CallResult.Reason.OVERLOADED)).send(response);
    }
    return null;
  }

  private HttpAnswer execute(HandlerExchange exchange, String key, boolean fresh) throws Exception {
    int maxResultBytes = (int) properties.maxResultSize().toBytes();
    Supplier<MvcInvocation> runs =
        () -> new MvcInvocation(exchange, mvc, errorPage, maxResultBytes);
    var handler = new MvcHandler(exchange, runs, guard, properties);
    CallResult result = CompressedRetries.execute(gateway, exchange, key, fresh, handler);
    // Clients take a denial for "no effect", so none may follow a commit whose reply was lost.
    if (result instanceof CallResult.Deferred) {
      return handler.askedToCommit()
          ? answers.to(new CallResult.Unavailable(CallResult.Reason.CONTENDED))
          : handler.conclude();
    }
    if (result instanceof CallResult.Final known && ResultTranslator.isHandlers(known.answer())) {
      if (known.replayed() && !handler.askedToCommit()) {
        if (!guard.mayInvoke(exchange.handler(), standIn -> runs.get().invoke(standIn))) {
          return ResultTranslator.WITHHELD;
        }
      } else if (!known.replayed() && handler.endedWith(known.answer())) {
        return ResultTranslator.labelled(handler.conclude(), known);
      }
    }
    return answers.to(result);
  }

  private static boolean requiresKey(HandlerMethod method) {
    return Objects.requireNonNull(method.getMethodAnnotation(ExactlyOnce.class)).required();
  }
}
