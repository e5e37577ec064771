package dev.etx.appserver.internal.http;

import dev.etx.ExactlyOnce;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** A method of a bean that carries {@code @ExactlyOnce}. */
record MarkedMethod(Class<?> type, Method method) {
  /** Stops start-up if there is a reason, which is null if not, against any marked method. */
  static void check(ListableBeanFactory beans, Function<MarkedMethod, @Nullable String> objection) {
    Set<String> objections = new TreeSet<>();
    for (MarkedMethod marked : all(beans).toList()) {
      String reason = objection.apply(marked);
      if (reason != null) {
        objections.add(marked + " cannot be @ExactlyOnce: " + reason);
      }
    }
    if (!objections.isEmpty()) {
      throw new IllegalStateException(String.join(System.lineSeparator(), objections));
    }
  }

  static Stream<MarkedMethod> all(ListableBeanFactory beans) {
    return Stream.of(beans.getBeanDefinitionNames())
        .<Class<?>>mapMulti(
            (name, found) -> Optional.ofNullable(beans.getType(name, false)).ifPresent(found))
        .filter(type -> !type.getName().startsWith("org.springframework."))
        .flatMap(type -> in(ClassUtils.getUserClass(type)).stream());
  }

  /** With its path, where it has one. */
  String withRoute() {
    String path = path(type) + path(method);
    return path.isEmpty() ? toString() : path + " (" + this + ")";
  }

  /** By name, since Spring's web module may be absent. */
  private static String path(AnnotatedElement element) {
    String[] paths =
        MergedAnnotations.from(element, MergedAnnotations.SearchStrategy.TYPE_HIERARCHY)
            .get("org.springframework.web.bind.annotation.RequestMapping")
            .getValue("path", String[].class)
            .orElse(new String[0]);
    return paths.length == 0 ? "" : paths[0];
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
