package dev.etx.appserver.internal.admin;

import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;

/** A request's parameters. A malformed one is an {@link IllegalArgumentException}. */
record QueryParameters(HttpServletRequest request) {
  private static final int MAX_LENGTH = 255;

  /** Null if it is absent or empty. */
  @Nullable String text(String name) {
    String value = request.getParameter(name);
    if (value != null && value.length() > MAX_LENGTH) {
      throw new IllegalArgumentException(name + " has at most " + MAX_LENGTH + " characters.");
    }
    return value == null || value.isEmpty() ? null : value;
  }

  boolean has(String name) {
    return request.getParameter(name) != null;
  }
}
