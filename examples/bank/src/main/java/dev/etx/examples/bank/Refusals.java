package dev.etx.examples.bank;

import org.jspecify.annotations.Nullable;
import org.springframework.dao.DataAccessResourceFailureException;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.http.HttpStatusCode;
import org.springframework.http.ProblemDetail;
import org.springframework.http.ResponseEntity;
import org.springframework.http.converter.HttpMessageNotReadableException;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.RestControllerAdvice;
import org.springframework.web.context.request.WebRequest;
import org.springframework.web.server.ResponseStatusException;
import org.springframework.web.servlet.mvc.method.annotation.ResponseEntityExceptionHandler;
import tools.jackson.core.JacksonException;
import tools.jackson.core.exc.InputCoercionException;
import tools.jackson.core.exc.StreamReadException;

/** Says no as a problem that names the cause. */
@RestControllerAdvice
class Refusals extends ResponseEntityExceptionHandler {
  static void require(boolean valid, String fix) {
    if (!valid) {
      throw new ResponseStatusException(HttpStatus.BAD_REQUEST, fix);
    }
  }

  @ExceptionHandler(DataAccessResourceFailureException.class)
  ResponseEntity<ProblemDetail> databaseDown() {
    var problem =
        ProblemDetail.forStatusAndDetail(HttpStatus.SERVICE_UNAVAILABLE, "A database is down.");
    return ResponseEntity.of(problem).header(HttpHeaders.RETRY_AFTER, "1").build();
  }

  @Override
  protected ResponseEntity<Object> handleHttpMessageNotReadable(
      HttpMessageNotReadableException error,
      HttpHeaders headers,
      HttpStatusCode status,
      WebRequest request) {
    return ResponseEntity.badRequest()
        .body(ProblemDetail.forStatusAndDetail(status, cause(error.getCause())));
  }

  private static String cause(@Nullable Throwable error) {
    if (error instanceof StreamReadException syntax && !(error instanceof InputCoercionException)) {
      return "The body must be JSON, in UTF-8 unless Content-Type names a charset. In line %d: %s"
          .formatted(syntax.getLocation().getLineNr(), syntax.getOriginalMessage());
    }
    if (error instanceof JacksonException value && !value.getPath().isEmpty()) {
      return "Cannot read %s: money is a whole number of cents, and everything else is text."
          .formatted(value.getPath().get(0).getPropertyName());
    }
    return "The body must be one JSON object.";
  }
}
