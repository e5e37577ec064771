package dev.etx.appserver.internal.admin;

import dev.etx.appserver.internal.admin.json.AdminJsonWriter;
import java.util.Locale;
import org.springframework.http.MediaType;

/** The admin routes' errors, as RFC 9457 problems. The names are part of each problem's type. */
enum AdminProblem {
  MALFORMED_PARAMETER(400, "A parameter is malformed"),
  WRONG_TOKEN(401, "The admin token is missing or wrong"),
  NO_ROUTE(404, "There is no such admin route"),
  WRONG_METHOD(405, "Admin routes take only GET"),
  UNAVAILABLE(503, "No answer can be given now");

  private record ProblemJson(String type, String title, int status, String detail) {}

  private final int status;
  private final String title;

  AdminProblem(int status, String title) {
    this.status = status;
    this.title = title;
  }

  AdminResponse answer(String detail) {
    String type = "urn:etx:problem:" + name().toLowerCase(Locale.ROOT).replace('_', '-');
    byte[] json = AdminJsonWriter.write(new ProblemJson(type, title, status, detail));
    return AdminResponse.of(status, MediaType.APPLICATION_PROBLEM_JSON_VALUE, json);
  }
}
