package dev.etx.appserver.internal.transaction.jpa;

import dev.etx.appserver.internal.transaction.PersistenceContexts;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.spi.PersistenceUnitTransactionType;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.DirectFieldAccessor;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.dao.support.DataAccessUtils;
import org.springframework.orm.jpa.EntityManagerFactoryInfo;
import org.springframework.orm.jpa.EntityManagerFactoryUtils;
import org.springframework.orm.jpa.EntityManagerHolder;
import org.springframework.orm.jpa.JpaDialect;
import org.springframework.orm.jpa.JpaTransactionManager;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.util.ClassUtils;
import org.springframework.util.function.SingletonSupplier;

/** The persistence contexts of every entity manager factory in the application. */
public final class JpaContexts implements PersistenceContexts, SmartInitializingSingleton {
  private static final boolean HIBERNATE =
      ClassUtils.isPresent("org.hibernate.Session", JpaContexts.class.getClassLoader());

  private final ListableBeanFactory beans;
  private final Predicate<DataSource> adopted;
  private final SingletonSupplier<Supplier<EntityWatch>> watches =
      SingletonSupplier.of(this::listen);

  /** Unknown until all singletons exist: the factories depend on the data sources. */
  private volatile List<EntityManagerFactory> factories = List.of();

  public JpaContexts(ListableBeanFactory beans, Predicate<DataSource> adopted) {
    this.beans = beans;
    this.adopted = adopted;
  }

  /** Whether a factory's entity managers join JTA transactions, and have none of their own. */
  @SuppressWarnings("removal") // Spring 6 and JPA 3.1 have no other way to ask.
  public static boolean isForJta(@Nullable Object factory) {
    return factory instanceof EntityManagerFactoryInfo info
        && info.getPersistenceUnitInfo() != null
        && info.getPersistenceUnitInfo().getTransactionType() == PersistenceUnitTransactionType.JTA;
  }

  @Override
  public void afterSingletonsInstantiated() {
    factories =
        beans.getBeansOfType(EntityManagerFactory.class).values().stream()
            .filter(
                factory ->
                    !(factory instanceof EntityManagerFactoryInfo info)
                        || info.getDataSource() == null
                        || adopted.test(info.getDataSource()))
            .toList();
  }

  /** The first attempt adds the listeners, so that they cost nothing before. */
  private Supplier<EntityWatch> listen() {
    return HIBERNATE ? new HibernateEntityWatch(factories)::start : () -> EntityWatch.NONE;
  }

  @Override
  public EntityWatch watch() {
    return factories.isEmpty() ? EntityWatch.NONE : watches.obtain().get();
  }

  /** The manager leaves a context open if it takes it for open-in-view's. */
  @Override
  public Optional<KeptContext> keepOpen(Object manager, Object transaction) {
    String own = "newEntityManagerHolder";
    var fields = new DirectFieldAccessor(transaction);
    if (!(manager instanceof JpaTransactionManager jpa)
        || !fields.isWritableProperty(own)
        || !Boolean.TRUE.equals(fields.getPropertyValue(own))
        || !(TransactionSynchronizationManager.unbindResourceIfPossible(jpa.getResourceFactory())
            instanceof EntityManagerHolder holder)) {
      return Optional.empty();
    }
    fields.setPropertyValue(own, false);
    return Optional.of(
        new KeptContext() {
          @Override
          public void releaseConnection() {
            release(holder.getEntityManager());
          }

          @Override
          public void close() {
            EntityManagerFactoryUtils.closeEntityManager(holder.getEntityManager());
          }
        });
  }

  @Override
  public boolean isInTransaction(Object resource) {
    return resource instanceof EntityManagerHolder holder && holder.isSynchronizedWithTransaction();
  }

  @Override
  public boolean holdEntities() {
    return bound().anyMatch(manager -> !HIBERNATE || HibernateSessions.holdsEntities(manager));
  }

  @Override
  public void releaseConnections() {
    bound().forEach(JpaContexts::release);
  }

  private static void release(EntityManager manager) {
    if (HIBERNATE) {
      HibernateSessions.releaseConnection(manager);
    }
  }

  @Override
  public void flush() {
    bound().filter(EntityManager::isJoinedToTransaction).forEach(EntityManager::flush);
  }

  @Override
  public void clear() {
    bound().forEach(EntityManager::clear);
  }

  private Stream<EntityManager> bound() {
    return factories.stream()
        .map(TransactionSynchronizationManager::getResource)
        .filter(EntityManagerHolder.class::isInstance)
        .map(holder -> ((EntityManagerHolder) holder).getEntityManager())
        .filter(EntityManager::isOpen);
  }

  @Override
  public Runnable openFresh() {
    Map<EntityManagerFactory, Object> displaced = new HashMap<>();
    for (EntityManagerFactory factory : forJta()) {
      Object bound = TransactionSynchronizationManager.unbindResourceIfPossible(factory);
      if (bound != null) {
        displaced.put(factory, bound);
      }
      EntityManagerFactoryUtils.getTransactionalEntityManager(factory);
    }
    return () -> displaced.forEach(TransactionSynchronizationManager::bindResource);
  }

  /** Left to itself, one would join at its next use, and lose a change to an entity it holds. */
  @Override
  public void joinBound() {
    for (EntityManagerFactory factory : forJta()) {
      if (TransactionSynchronizationManager.hasResource(factory)) {
        EntityManagerFactoryUtils.getTransactionalEntityManager(factory);
      }
    }
  }

  @Override
  public RuntimeException translate(RuntimeException exception) {
    for (EntityManagerFactory factory : forJta()) {
      JpaDialect dialect = ((EntityManagerFactoryInfo) factory).getJpaDialect();
      if (dialect != null) {
        return DataAccessUtils.translateIfNecessary(exception, dialect);
      }
    }
    return exception;
  }

  private List<EntityManagerFactory> forJta() {
    return factories.stream().filter(JpaContexts::isForJta).toList();
  }
}
