package dev.etx.appserver.internal.adoption;

import dev.etx.appserver.internal.spi.ConfigurationException;
import dev.etx.appserver.internal.transaction.EtxTransactionManager;
import dev.etx.appserver.internal.transaction.ManagedSource;
import dev.etx.appserver.internal.transaction.TransactionTracker;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.cglib.core.SpringNamingPolicy;
import org.springframework.cglib.proxy.Callback;
import org.springframework.cglib.proxy.CallbackFilter;
import org.springframework.cglib.proxy.Enhancer;
import org.springframework.cglib.proxy.Factory;
import org.springframework.cglib.proxy.MethodInterceptor;
import org.springframework.cglib.proxy.MethodProxy;
import org.springframework.cglib.proxy.NoOp;
import org.springframework.core.PriorityOrdered;
import org.springframework.objenesis.SpringObjenesis;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.jta.JtaTransactionManager;
import org.springframework.transaction.support.AbstractPlatformTransactionManager;
import org.springframework.transaction.support.DefaultTransactionStatus;
import org.springframework.util.ReflectionUtils;

/**
 * Lets the tracker hear from each transaction manager bean that works on an adopted pool. Spring's
 * listeners are told no propagation, and a proxy cannot stand in for final methods, so the bean
 * becomes an object of a subclass that has the same state.
 */
public final class TransactionManagerAdopter implements BeanPostProcessor, PriorityOrdered {
  private static final Set<String> STEPS =
      Set.of(
          "doBegin",
          "prepareSynchronization",
          "doCommit",
          "doRollback",
          "doCleanupAfterCompletion");
  private static final CallbackFilter FILTER = method -> STEPS.contains(method.getName()) ? 1 : 0;

  private final Set<String> independent;
  private final Function<DataSource, Set<AdoptedPool>> poolsBehind;
  private final Supplier<TransactionTracker> tracker;

  public TransactionManagerAdopter(
      Set<String> independent,
      Function<DataSource, Set<AdoptedPool>> poolsBehind,
      Supplier<TransactionTracker> tracker) {
    this.independent = independent;
    this.poolsBehind = poolsBehind;
    this.tracker = tracker;
  }

  @Override
  public int getOrder() {
    return HIGHEST_PRECEDENCE + 1;
  }

  @Override
  public Object postProcessAfterInitialization(Object bean, String name) {
    if (!(bean instanceof AbstractPlatformTransactionManager manager)
        || bean instanceof EtxTransactionManager
        || independent.contains(name)) {
      return bean;
    }
    if (bean instanceof JtaTransactionManager) {
      throw refusal(name, "is another JTA manager", "Remove it: Etx provides one");
    }
    Method getter = ReflectionUtils.findMethod(bean.getClass(), "getDataSource");
    if (getter == null || !getter.trySetAccessible()) {
      return bean;
    }
    // With Hibernate's own multi-tenancy a manager may know no data source.
    DataSource source =
        ReflectionUtils.invokeMethod(getter, bean) instanceof DataSource found ? found : null;
    Set<AdoptedPool> pools = source == null ? Set.of() : poolsBehind.apply(source);
    if (source != null && pools.isEmpty()) {
      return bean;
    }
    if (Modifier.isFinal(bean.getClass().getModifiers())) {
      throw refusal(
          name,
          "is of a final class, so Etx cannot follow its transactions",
          "Let the class be extended");
    }
    AbstractPlatformTransactionManager adopted = copyIntoSubclass(manager);
    ((Factory) adopted)
        .setCallbacks(
            new Callback[] {
              NoOp.INSTANCE,
              new ReportingSteps(new ManagedSource(adopted, source, pools), tracker.get())
            });
    return adopted;
  }

  private static AbstractPlatformTransactionManager copyIntoSubclass(
      AbstractPlatformTransactionManager manager) {
    var enhancer = new Enhancer();
    enhancer.setSuperclass(manager.getClass());
    enhancer.setNamingPolicy(SpringNamingPolicy.INSTANCE);
    enhancer.setCallbackFilter(FILTER);
    enhancer.setCallbackTypes(new Class<?>[] {NoOp.class, MethodInterceptor.class});
    Class<?> subclass = enhancer.createClass();
    var copy =
        (AbstractPlatformTransactionManager) new SpringObjenesis().newInstance(subclass, false);
    ReflectionUtils.shallowCopyFieldState(manager, copy);
    return copy;
  }

  private static ConfigurationException refusal(String name, String problem, String fix) {
    return new ConfigurationException(
        "The transaction manager bean '%s' %s.".formatted(name, problem),
        fix
            + ". If its work is meant to stay outside exactly-once requests, add its name to etx.independent-beans.");
  }

  private record ReportingSteps(ManagedSource source, TransactionTracker tracker)
      implements MethodInterceptor {
    @Override
    public @Nullable Object intercept(
        Object manager, Method method, Object[] arguments, MethodProxy original) throws Throwable {
      Object subject = arguments[0];
      switch (method.getName()) {
        case "doBegin" -> {
          tracker.beginning(source, subject, (TransactionDefinition) arguments[1]);
          try {
            original.invokeSuper(manager, arguments);
          } catch (RuntimeException | Error e) {
            tracker.ended(subject);
            throw e;
          }
          tracker.begun(subject);
        }
        case "prepareSynchronization" -> {
          original.invokeSuper(manager, arguments);
          tracker.entered(
              source, (DefaultTransactionStatus) subject, (TransactionDefinition) arguments[1]);
        }
        case "doCleanupAfterCompletion" -> {
          try {
            tracker.cleaningUp(subject);
            original.invokeSuper(manager, arguments);
          } finally {
            tracker.ended(subject);
          }
        }
        default ->
            complete(
                (DefaultTransactionStatus) subject,
                method,
                () -> original.invokeSuper(manager, arguments));
      }
      return null;
    }

    private void complete(DefaultTransactionStatus status, Method method, OriginalStep step)
        throws Throwable {
      // JpaTransactionManager is asked to commit even what can only roll back.
      boolean commits = method.getName().equals("doCommit") && !status.isGlobalRollbackOnly();
      boolean done = false;
      try {
        step.run();
        done = true;
      } finally {
        tracker.completed(status.getTransaction(), commits && done);
      }
    }
  }

  private interface OriginalStep {
    void run() throws Throwable;
  }
}
