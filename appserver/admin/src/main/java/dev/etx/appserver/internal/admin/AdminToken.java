package dev.etx.appserver.internal.admin;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.etx.appserver.internal.model.Sha256;
import dev.etx.appserver.internal.spi.ConfigurationException;
import java.security.MessageDigest;
import java.util.Base64;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Checks an Authorization header against {@code etx.admin-token}. */
final class AdminToken {
  private static final Logger LOG = LoggerFactory.getLogger(AdminToken.class);

  private static final int MIN_LENGTH = 16;
  private static final int MAX_LENGTH = 1024;
  private static final int MIN_DISTINCT = 5;

  /** Digests are compared, so that the time taken does not even tell the token's length. */
  private final byte[] digest;

  AdminToken(String token) {
    String flaw = flaw(token);
    if (flaw != null) {
      throw new ConfigurationException(
          "etx.admin-token " + flaw + ".",
          "Set it to the output of 'openssl rand -hex 16', or unset it to turn the dashboard and the admin routes off.");
    }
    if (token.startsWith("dev-only")
        || token.length() < MIN_LENGTH
        || token.chars().distinct().count() < MIN_DISTINCT) {
      LOG.warn("etx.admin-token is easy to guess. Set it to the output of 'openssl rand -hex 16'.");
    }
    digest = digest(token);
  }

  boolean admits(@Nullable String authorization) {
    String[] parts = authorization == null ? new String[0] : authorization.strip().split(" +", 2);
    if (parts.length < 2) {
      return false;
    }
    if (parts[0].equalsIgnoreCase("Basic")) {
      return matches(password(parts[1]));
    }
    return parts[0].equalsIgnoreCase("Bearer") && matches(parts[1]);
  }

  private boolean matches(String offered) {
    return MessageDigest.isEqual(digest, digest(offered));
  }

  private static @Nullable String flaw(String token) {
    if (token.isBlank()) {
      return "is blank";
    }
    // Spring binds a placeholder that it cannot resolve as it stands, for anyone to guess.
    if (token.contains("${")) {
      return "holds a ${...} placeholder that has no value";
    }
    if (!token.chars().allMatch(each -> each > ' ' && each <= '~')) {
      return "holds a space, a line end or a character outside ASCII";
    }
    return token.length() > MAX_LENGTH ? "has over " + MAX_LENGTH + " characters" : null;
  }

  /** Empty if the credentials are malformed. The user's name is not looked at. */
  private static String password(String credentials) {
    try {
      String pair = new String(Base64.getDecoder().decode(credentials), ISO_8859_1);
      return pair.contains(":") ? pair.substring(pair.indexOf(':') + 1) : "";
    } catch (IllegalArgumentException malformed) {
      return "";
    }
  }

  private static byte[] digest(String text) {
    return Sha256.create().digest(text.getBytes(UTF_8));
  }
}
