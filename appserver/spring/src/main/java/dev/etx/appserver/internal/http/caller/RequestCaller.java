package dev.etx.appserver.internal.http.caller;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Who sent a request.
 *
 * @param name the principal's, or empty: all anonymous callers share one set of keys
 * @param authorities a digest of each authority that the caller holds
 */
public record RequestCaller(String name, List<Long> authorities) {
  static final RequestCaller ANONYMOUS = new RequestCaller("", List.of());

  public RequestCaller {
    authorities = List.copyOf(authorities);
  }

  static RequestCaller authenticated(@Nullable String name, List<Long> authorities) {
    if (name == null || name.isEmpty()) {
      throw new IllegalStateException(
          "the authenticated principal has no name, so its idempotency keys cannot be told from other callers': make getName() return a stable, unique id");
    }
    return new RequestCaller(name, authorities);
  }
}
