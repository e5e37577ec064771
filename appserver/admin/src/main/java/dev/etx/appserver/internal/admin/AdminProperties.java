package dev.etx.appserver.internal.admin;

import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;

/**
 * The admin module's settings.
 *
 * @param adminToken Opens the dashboard and the admin routes, as a Bearer token or the Basic
 *     password. At least 16 characters. Without it they are off.
 * @param traceDir A folder in which to record the protocol's steps, for etx check-trace.
 */
@ConfigurationProperties("etx")
public record AdminProperties(@Nullable String adminToken, @Nullable String traceDir) {
  /** Leaves out the token. */
  @Override
  public String toString() {
    return "AdminProperties[]";
  }
}
