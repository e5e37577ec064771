package dev.etx.appserver.internal.http.request;

import jakarta.servlet.AsyncContext;
import jakarta.servlet.RequestDispatcher;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import java.util.Collections;
import java.util.Enumeration;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A request whose changes to attributes are its own, so that an aborted attempt leaves nothing for
 * the next. Request-scoped beans are such attributes.
 */
public class ScratchRequest extends HttpServletRequestWrapper {
  private final Map<String, @Nullable Object> changed = new HashMap<>();

  public ScratchRequest(HttpServletRequest request) {
    super(request);
  }

  /** Shows the changes to the filters and interceptors around the handler. */
  public final void publishAttributes() {
    changed.forEach(getRequest()::setAttribute);
  }

  @Override
  public @Nullable Object getAttribute(String name) {
    return changed.containsKey(name) ? changed.get(name) : super.getAttribute(name);
  }

  @Override
  public Enumeration<String> getAttributeNames() {
    Set<String> names = new LinkedHashSet<>(Collections.list(super.getAttributeNames()));
    names.addAll(changed.keySet());
    names.removeIf(name -> getAttribute(name) == null);
    return Collections.enumeration(names);
  }

  @Override
  public void setAttribute(String name, @Nullable Object value) {
    changed.put(name, value);
  }

  @Override
  public void removeAttribute(String name) {
    changed.put(name, null);
  }

  @Override
  public boolean isAsyncSupported() {
    return false;
  }

  @Override
  public AsyncContext startAsync() {
    throw new IllegalStateException("an @ExactlyOnce handler must answer before it returns");
  }

  @Override
  public AsyncContext startAsync(ServletRequest request, ServletResponse response) {
    return startAsync();
  }

  /** A container ends the real response after a forward, before the attempt could commit. */
  @Override
  public RequestDispatcher getRequestDispatcher(String path) {
    throw new IllegalStateException(
        "an @ExactlyOnce handler cannot forward: return a body, a redirect or a template's view");
  }
}
