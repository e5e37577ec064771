package dev.etx.appserver.internal.admin;

import jakarta.servlet.FilterChain;
import jakarta.servlet.http.HttpFilter;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.springframework.http.HttpHeaders;

/**
 * Answers every request for the dashboard or an admin route itself. It stands in front of Spring
 * Security, which would take the token for a user's bad credentials. It passes nothing on and signs
 * nobody in, so the token opens no route of the application, and no user of it gets in here.
 */
@SuppressWarnings("serial")
final class AdminFilter extends HttpFilter {
  static final String DASHBOARD = "/etx/dashboard";
  static final String ADMIN = "/etx/admin";

  private static final Map<String, String> HEADERS =
      Map.of(
          HttpHeaders.CACHE_CONTROL,
          "no-store",
          "Content-Security-Policy",
          "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
              + "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'",
          "Cross-Origin-Resource-Policy",
          "same-origin",
          "Referrer-Policy",
          "no-referrer",
          "X-Content-Type-Options",
          "nosniff");

  private final AdminToken token;
  private final AdminRoutes routes;

  AdminFilter(AdminToken token, AdminRoutes routes) {
    this.token = token;
    this.routes = routes;
  }

  @Override
  protected void doFilter(HttpServletRequest request, HttpServletResponse response, FilterChain end)
      throws IOException {
    HEADERS.forEach(response::setHeader);
    if (!token.admits(request.getHeader(HttpHeaders.AUTHORIZATION))) {
      AdminProblem.WRONG_TOKEN
          .answer("Send etx.admin-token as a Bearer token, or as the password of any user name.")
          .with(
              HttpHeaders.WWW_AUTHENTICATE, "Basic realm=\"Etx: the password is the admin token\"")
          .send(response);
    } else if (!request.getMethod().equals("GET") && !request.getMethod().equals("HEAD")) {
      AdminProblem.WRONG_METHOD
          .answer("Use GET.")
          .with(HttpHeaders.ALLOW, "GET, HEAD")
          .send(response);
    } else {
      String path = Objects.requireNonNullElse(request.getPathInfo(), request.getServletPath());
      Optional<AdminResponse> asset = DashboardAssets.at(path);
      if (asset.isPresent()) {
        asset.get().send(response);
      } else {
        routes.serve(path, new QueryParameters(request), response);
      }
    }
  }
}
