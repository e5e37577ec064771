package dev.etx.appserver.internal.boot;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Passes each event to several observers. One that throws does not disturb the protocol. */
final class CompositeObserver {
  private static final Logger LOG = LoggerFactory.getLogger(CompositeObserver.class);

  private CompositeObserver() {}

  static <T> T all(Class<T> type, List<T> observers) {
    InvocationHandler fanOut =
        (proxy, event, arguments) -> {
          if (event.getDeclaringClass() == Object.class) {
            return event.invoke(observers, arguments);
          }
          for (T observer : observers) {
            try {
              event.invoke(observer, arguments);
            } catch (InvocationTargetException e) {
              LOG.error(
                  "An observer of Etx's events failed: {}",
                  observer.getClass().getName(),
                  e.getCause());
            }
          }
          return null;
        };
    return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, fanOut));
  }
}
