package dev.etx.appserver.internal.http.answer;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.io.InputStream;
import org.springframework.http.MediaType;

/** A request that is turned away before any attempt, so that nothing is stored for its key. */
public final class RequestRejection extends Exception {
  /** Reading and dropping this much takes well under a second on a local network. */
  private static final long MAX_DISCARDED_BYTES = 64L << 20;

  private final ProblemType problem;
  private final String detail;

  public RequestRejection(ProblemType problem, String detail) {
    super(detail, null, false, false);
    this.problem = problem;
    this.detail = detail;
  }

  /**
   * Answers, and then drops what is left of the body. Many clients read nothing until they have
   * sent everything, and would take a connection closed under them for a reason to retry.
   */
  public void send(HttpServletRequest request, HttpServletResponse response) throws IOException {
    HttpAnswer answer = problem.answer(detail);
    response.setStatus(answer.status());
    response.setContentType(MediaType.APPLICATION_PROBLEM_JSON_VALUE);
    // The length comes last: Tomcat closes the input too once a write reaches a declared length.
    response.getOutputStream().write(answer.body().toArray());
    response.setContentLength(answer.body().length());
    response.flushBuffer();
    byte[] dropped = new byte[8192];
    try {
      InputStream body = request.getInputStream();
      long total = 0;
      for (int read = 0; read >= 0 && total < MAX_DISCARDED_BYTES; read = body.read(dropped)) {
        total += read;
      }
    } catch (IOException expected) {
      // A client that saw the answer early has hung up.
    }
  }
}
