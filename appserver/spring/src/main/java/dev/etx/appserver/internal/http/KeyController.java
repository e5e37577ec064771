package dev.etx.appserver.internal.http;

import dev.etx.appserver.internal.gateway.NoHomeException;
import dev.etx.appserver.internal.gateway.RequestGateway;
import dev.etx.appserver.internal.http.answer.ProblemType;
import dev.etx.appserver.internal.http.answer.RequestRejection;
import dev.etx.appserver.internal.http.caller.CallerSecurity;
import dev.etx.appserver.internal.http.request.IdempotencyKey;
import dev.etx.appserver.internal.model.CallResult;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.function.BiFunction;
import org.springframework.http.HttpHeaders;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;

/** Lets a client that stopped waiting find out what became of its request. */
@Controller
class KeyController {
  private final RequestGateway gateway;
  private final CallerSecurity guard;
  private final ResultTranslator answers;

  KeyController(RequestGateway gateway, CallerSecurity guard, ResultTranslator answers) {
    this.gateway = gateway;
    this.guard = guard;
    this.answers = answers;
  }

  @GetMapping("/etx/outcome")
  void outcome(HttpServletRequest request, HttpServletResponse response) throws IOException {
    answer(request, response, gateway::outcome);
  }

  @PostMapping("/etx/cancel")
  void cancel(HttpServletRequest request, HttpServletResponse response) throws IOException {
    answer(request, response, gateway::cancel);
  }

  private void answer(
      HttpServletRequest request,
      HttpServletResponse response,
      BiFunction<String, String, CallResult> call)
      throws IOException {
    if (guard.overlookedCredentials(request)) {
      // Cancelling the anonymous request with this key would say "no effect" of the caller's own.
      ProblemType.UNKNOWN_CALLER
          .answer(
              "No filter authenticated the Authorization header here, and keys belong to their caller. On the server, give /etx/** the same authentication as the @ExactlyOnce routes.")
          .send(response);
      return;
    }
    try {
      CallResult result = call.apply(guard.caller(request).name(), IdempotencyKey.of(request));
      // All keys share this address, so a cache would give one request's answer to another.
      answers.to(result).with(HttpHeaders.CACHE_CONTROL, "no-store").send(response);
    } catch (NoHomeException failure) {
      answers.to(failure).send(response);
    } catch (RequestRejection rejection) {
      rejection.send(request, response);
    }
  }
}
