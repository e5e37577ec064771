package dev.etx.appserver.internal.boot;

import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Executable;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.springframework.beans.factory.annotation.AnnotatedBeanDefinition;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.AbstractBeanDefinition;
import org.springframework.core.type.MethodMetadata;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** What the definitions say of the beans so far, before any of them exists. */
record ApplicationBeans(ConfigurableListableBeanFactory beans) {
  /** The beans of a type that an injection point without a qualifier could get. */
  List<String> candidates(Class<?> type) {
    return Stream.of(beans.getBeanNamesForType(type, true, false))
        .filter(
            name ->
                !beans.containsBeanDefinition(name) || isCandidate(beans.getBeanDefinition(name)))
        .toList();
  }

  private static boolean isCandidate(BeanDefinition definition) {
    return definition.isAutowireCandidate()
        && !(definition instanceof AbstractBeanDefinition known && !known.isDefaultCandidate());
  }

  /** The one that such an injection point gets, if that is settled. */
  Optional<String> preferred(Class<?> type) {
    List<String> all = candidates(type);
    return all.size() == 1
        ? Optional.of(all.get(0))
        : all.stream().filter(this::isPrimary).findFirst();
  }

  boolean isPrimary(String name) {
    return beans.containsBeanDefinition(name) && beans.getBeanDefinition(name).isPrimary();
  }

  /** Whether any bean of the application's has something injected whose type's name matches. */
  boolean injectAny(Pattern type) {
    return Stream.of(beans.getBeanDefinitionNames()).anyMatch(name -> injects(name, type));
  }

  /** Whether a bean, or the configuration class that makes it, has such a thing injected. */
  boolean isMadeFrom(String name, Pattern type) {
    if (!beans.containsBeanDefinition(name)) {
      return false;
    }
    String factory = beans.getBeanDefinition(name).getFactoryBeanName();
    return injects(name, type) || (factory != null && injects(factory, type));
  }

  private boolean injects(String name, Pattern type) {
    try {
      return injected(name).anyMatch(each -> type.matcher(each.getTypeName()).find());
    } catch (RuntimeException | LinkageError unreadable) {
      // A class whose members mention an absent one. Spring cannot inject into it either.
      return false;
    }
  }

  private Stream<Type> injected(String name) {
    MethodMetadata factory =
        beans.getBeanDefinition(name) instanceof AnnotatedBeanDefinition definition
            ? definition.getFactoryMethodMetadata()
            : null;
    if (factory != null && isFramework(factory.getDeclaringClassName())) {
      return Stream.empty();
    }
    Class<?> type = beans.getType(name, false);
    List<Executable> called = new ArrayList<>();
    List<Type> fields = new ArrayList<>();
    if (factory != null) {
      Class<?> declaring =
          ClassUtils.resolveClassName(factory.getDeclaringClassName(), beans.getBeanClassLoader());
      Stream.of(declaring.getDeclaredMethods())
          .filter(method -> method.getName().equals(factory.getMethodName()))
          .forEach(called::add);
    }
    if (type != null && !isFramework(type.getName())) {
      if (factory == null) {
        called.addAll(List.of(type.getDeclaredConstructors()));
      }
      ReflectionUtils.doWithFields(
          type, field -> fields.add(field.getGenericType()), ApplicationBeans::isInjected);
      ReflectionUtils.doWithMethods(type, called::add, ApplicationBeans::isInjected);
    }
    return Stream.concat(
        fields.stream(),
        called.stream().flatMap(each -> Stream.of(each.getGenericParameterTypes())));
  }

  private static boolean isInjected(AnnotatedElement member) {
    return Stream.of(member.getDeclaredAnnotations())
        .anyMatch(
            mark ->
                List.of("Autowired", "Inject", "Resource")
                    .contains(mark.annotationType().getSimpleName()));
  }

  private static boolean isFramework(String className) {
    return className.startsWith("org.springframework.")
        || Stream.of(EtxAutoConfiguration.class, TransactionConfiguration.class)
            .anyMatch(own -> className.startsWith(own.getName()));
  }
}
