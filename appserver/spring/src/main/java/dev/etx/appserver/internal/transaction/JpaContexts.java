package dev.etx.appserver.internal.transaction;

import jakarta.persistence.EntityManagerFactory;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.sql.DataSource;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.dao.support.DataAccessUtils;
import org.springframework.orm.jpa.EntityManagerFactoryInfo;
import org.springframework.orm.jpa.EntityManagerFactoryUtils;
import org.springframework.orm.jpa.JpaDialect;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** The persistence contexts of every entity manager factory in the application. */
public final class JpaContexts implements PersistenceContexts, SmartInitializingSingleton {
  private final ListableBeanFactory beans;

  /** Unknown until all singletons exist: the factories depend on the transaction manager. */
  private volatile List<EntityManagerFactory> factories = List.of();

  public JpaContexts(ListableBeanFactory beans) {
    this.beans = beans;
  }

  @Override
  public void afterSingletonsInstantiated() {
    factories =
        beans.getBeansOfType(EntityManagerFactory.class).values().stream()
            .filter(factory -> factory instanceof EntityManagerFactoryInfo info && isEnlisted(info))
            .toList();
  }

  private static boolean isEnlisted(EntityManagerFactoryInfo info) {
    DataSource source = info.getDataSource();
    return source != null && EnlistingDataSource.isBehind(source);
  }

  @Override
  public Runnable openFresh() {
    Map<EntityManagerFactory, Object> displaced = new HashMap<>();
    for (EntityManagerFactory factory : factories) {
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
    for (EntityManagerFactory factory : factories) {
      if (TransactionSynchronizationManager.hasResource(factory)) {
        EntityManagerFactoryUtils.getTransactionalEntityManager(factory);
      }
    }
  }

  @Override
  public RuntimeException translate(RuntimeException exception) {
    for (EntityManagerFactory factory : factories) {
      JpaDialect dialect = ((EntityManagerFactoryInfo) factory).getJpaDialect();
      if (dialect != null) {
        return DataAccessUtils.translateIfNecessary(exception, dialect);
      }
    }
    return exception;
  }
}
