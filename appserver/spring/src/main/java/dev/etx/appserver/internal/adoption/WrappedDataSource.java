package dev.etx.appserver.internal.adoption;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import javax.sql.DataSource;
import org.springframework.aop.framework.Advised;
import org.springframework.aop.target.SingletonTargetSource;
import org.springframework.util.ReflectionUtils;

/**
 * A data source that a wrapper or a router holds, and the way to put another in its place. Wrappers
 * share no interface, so their fields are read.
 *
 * @param key tells it from the wrapper's others; empty for the only or the default one
 * @param replacer throws if the place does not take the new one
 */
record WrappedDataSource(String key, DataSource target, Consumer<DataSource> replacer) {
  /** The default one comes first. */
  static List<WrappedDataSource> in(DataSource wrapper) {
    if (wrapper instanceof Advised advised) {
      return behind(advised);
    }
    Object holder =
        Proxy.isProxyClass(wrapper.getClass()) ? Proxy.getInvocationHandler(wrapper) : wrapper;
    List<WrappedDataSource> found = new ArrayList<>();
    ReflectionUtils.doWithFields(
        holder.getClass(),
        field -> read(holder, field, found),
        field -> !Modifier.isStatic(field.getModifiers()) && field.trySetAccessible());
    found.sort(Comparator.comparing(WrappedDataSource::key));
    return found;
  }

  private static List<WrappedDataSource> behind(Advised advised) {
    try {
      return advised.getTargetSource().getTarget() instanceof DataSource target
          ? List.of(
              new WrappedDataSource(
                  "",
                  target,
                  other -> {
                    if (!advised.getTargetSource().isStatic()) {
                      throw new UnsupportedOperationException();
                    }
                    advised.setTargetSource(new SingletonTargetSource(other));
                  }))
          : List.of();
    } catch (Exception outOfScope) {
      return List.of();
    }
  }

  private static void read(Object holder, Field field, List<WrappedDataSource> found) {
    Object value = ReflectionUtils.getField(field, holder);
    if (value instanceof DataSource target) {
      found.add(
          new WrappedDataSource(
              "", target, other -> ReflectionUtils.setField(field, holder, other)));
    } else if (value instanceof Map<?, ?> map) {
      map.forEach(
          (key, each) -> {
            if (each instanceof DataSource target) {
              found.add(
                  new WrappedDataSource(
                      String.valueOf(key), target, other -> put(holder, field, key, other)));
            }
          });
    } else if (value instanceof List<?> list) {
      for (int i = 0; i < list.size(); i++) {
        int index = i;
        if (list.get(i) instanceof DataSource target) {
          found.add(
              new WrappedDataSource(
                  Integer.toString(i), target, other -> set(holder, field, index, other)));
        }
      }
    }
  }

  @SuppressWarnings("unchecked")
  private static void put(Object holder, Field field, Object key, DataSource other) {
    var map = (Map<Object, Object>) Objects.requireNonNull(ReflectionUtils.getField(field, holder));
    try {
      map.put(key, other);
    } catch (UnsupportedOperationException immutable) {
      var copy = new LinkedHashMap<>(map);
      copy.put(key, other);
      ReflectionUtils.setField(field, holder, copy);
    }
  }

  private static void set(Object holder, Field field, int index, DataSource other) {
    var copy =
        new ArrayList<Object>(
            (List<?>) Objects.requireNonNull(ReflectionUtils.getField(field, holder)));
    copy.set(index, other);
    ReflectionUtils.setField(field, holder, copy);
  }
}
