package dev.etx.appserver.internal.http;

import dev.etx.ExactlyOnce;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** A method of a bean that carries {@code @ExactlyOnce}. */
record MarkedMethod(Class<?> type, Method method) {
  /** Stops start-up if there is a reason, which is null if not, against any marked method. */
  static void check(ListableBeanFactory beans, Function<MarkedMethod, @Nullable String> objection) {
    Set<String> objections = new TreeSet<>();
    for (String name : beans.getBeanDefinitionNames()) {
      Class<?> type = beans.getType(name, false);
      if (type != null && !type.getName().startsWith("org.springframework.")) {
        for (MarkedMethod marked : in(ClassUtils.getUserClass(type))) {
          String reason = objection.apply(marked);
          if (reason != null) {
            objections.add(marked + " cannot be @ExactlyOnce: " + reason);
          }
        }
      }
    }
    if (!objections.isEmpty()) {
      throw new IllegalStateException(String.join(System.lineSeparator(), objections));
    }
  }

  private static List<MarkedMethod> in(Class<?> type) {
    try {
      return Arrays.stream(
              ReflectionUtils.getUniqueDeclaredMethods(type, ReflectionUtils.USER_DECLARED_METHODS))
          .filter(method -> AnnotatedElementUtils.hasAnnotation(method, ExactlyOnce.class))
          .map(method -> new MarkedMethod(type, method))
          .toList();
    } catch (IllegalStateException unreadable) {
      // A library's bean whose methods mention an absent class. Spring cannot map it either.
      return List.of();
    }
  }

  @Override
  public String toString() {
    return type.getName() + "#" + method.getName();
  }
}
