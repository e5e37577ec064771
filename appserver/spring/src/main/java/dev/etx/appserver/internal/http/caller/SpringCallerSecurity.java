package dev.etx.appserver.internal.http.caller;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.etx.appserver.internal.model.Sha256;
import jakarta.servlet.http.HttpServletRequest;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.http.HttpHeaders;
import org.springframework.security.access.AccessDeniedException;
import org.springframework.security.access.hierarchicalroles.RoleHierarchy;
import org.springframework.security.authentication.AuthenticationTrustResolver;
import org.springframework.security.authentication.AuthenticationTrustResolverImpl;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.AuthenticationException;
import org.springframework.security.core.GrantedAuthority;
import org.springframework.security.core.context.SecurityContextHolderStrategy;
import org.springframework.security.web.util.ThrowableAnalyzer;
import org.springframework.web.method.HandlerMethod;

/**
 * Callers as Spring Security knows them.
 *
 * <p>A replay cannot repeat the checks that ran inside the handler or on its return value, and a
 * look-up by key cannot repeat any. So an answer also remembers its caller's authorities, and is
 * shown only while the caller holds them all.
 */
public final class SpringCallerSecurity implements CallerSecurity {
  private static final Logger LOG = LoggerFactory.getLogger(SpringCallerSecurity.class);

  private final AuthenticationTrustResolver trust = new AuthenticationTrustResolverImpl();
  private final ThrowableAnalyzer causes = new ThrowableAnalyzer();
  private final CallerSecurity container = new ContainerCallerSecurity();
  private final Supplier<SecurityContextHolderStrategy> contexts;
  private final RoleHierarchy roles;

  public SpringCallerSecurity(
      Supplier<SecurityContextHolderStrategy> contexts, RoleHierarchy roles) {
    this.contexts = contexts;
    this.roles = roles;
  }

  @Override
  public RequestCaller caller(HttpServletRequest request) {
    Authentication user = user();
    return user == null
        ? container.caller(request)
        : RequestCaller.authenticated(user.getName(), digests(user.getAuthorities()));
  }

  @Override
  public boolean overlookedCredentials(HttpServletRequest request) {
    return request.getHeader(HttpHeaders.AUTHORIZATION) != null
        && caller(request).equals(RequestCaller.ANONYMOUS);
  }

  @Override
  public boolean isDenial(Throwable thrown) {
    return Arrays.stream(causes.determineCauseChain(thrown))
        .anyMatch(
            cause ->
                cause instanceof AccessDeniedException || cause instanceof AuthenticationException);
  }

  @Override
  public boolean holdsAll(List<Long> held) {
    Authentication user = user();
    List<Long> now =
        user == null
            ? List.of()
            : digests(roles.getReachableGrantedAuthorities(user.getAuthorities()));
    return Set.copyOf(now).containsAll(held);
  }

  @Override
  public boolean mayInvoke(HandlerMethod handler, Invoker invoker) {
    try {
      MethodSecurityProbe.check(handler, invoker);
      return true;
    } catch (RuntimeException objection) {
      if (!isDenial(objection)) {
        LOG.warn(
            "A security rule on {} threw on a replay, so the stored answer was withheld. Make the rule return true or false, also after the request's own effect.",
            handler,
            objection);
      }
      return false;
    }
  }

  private @Nullable Authentication user() {
    Authentication authentication = contexts.get().getContext().getAuthentication();
    return trust.isAuthenticated(authentication) ? authentication : null;
  }

  private static List<Long> digests(Collection<? extends GrantedAuthority> authorities) {
    MessageDigest sha256 = Sha256.create();
    List<Long> digests = new ArrayList<>();
    for (GrantedAuthority authority : authorities) {
      String name = authority.getAuthority();
      if (name != null) {
        digests.add(ByteBuffer.wrap(sha256.digest(name.getBytes(UTF_8))).getLong());
      }
    }
    return digests;
  }
}
