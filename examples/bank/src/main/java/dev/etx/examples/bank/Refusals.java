package dev.etx.examples.bank;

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

/** Says no as a problem that names the cause. */
@RestControllerAdvice
class Refusals extends ResponseEntityExceptionHandler {
  static void require(boolean valid, String mend) {
    if (!valid) {
      throw new ResponseStatusException(HttpStatus.BAD_REQUEST, mend);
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
    String detail = "The body must be one JSON object in UTF-8, with no member twice.";
    if (error.getCause() instanceof JacksonException json && !json.getPath().isEmpty()) {
      detail =
          "Cannot read %s: money is a whole number of cents, and everything else is text."
              .formatted(json.getPath().get(0).getPropertyName());
    }
    return ResponseEntity.badRequest().body(ProblemDetail.forStatusAndDetail(status, detail));
  }
}
