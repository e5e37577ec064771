package dev.etx.appserver.internal.adoption;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import com.zaxxer.hikari.util.UtilityElf;
import dev.etx.appserver.internal.jdbc.DatabaseSettings;
import dev.etx.appserver.internal.transaction.ConnectionRouter;
import dev.etx.appserver.internal.transaction.EnlistedPool;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.sql.Connection;
import java.sql.SQLException;
import javax.sql.DataSource;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.ProxyMethodInvocation;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.util.ReflectionUtils;

/**
 * A data source that makes connections itself, as opposed to a wrapper around one. A proxy of its
 * own type takes its place, and gives an attempt's connection to a thread that is in one.
 */
public final class AdoptedPool implements EnlistedPool {
  /** What the proxy implements besides. */
  public interface Handle {
    AdoptedPool etxPool();
  }

  /** Gives the name of a pool's database. */
  public interface Naming {
    String databaseOf(AdoptedPool pool) throws SQLException;
  }

  private static final @Nullable Field POOL =
      ReflectionUtils.findField(HikariDataSource.class, "pool");

  private final String origin;
  private final DataSource target;
  private final DataSource proxy;
  private final ConnectionRouter router;
  private final Naming naming;
  private @Nullable HikariConfig asConfigured;
  private volatile boolean showsPool;

  AdoptedPool(String origin, DataSource target, ConnectionRouter router, Naming naming) {
    this.origin = origin;
    this.target = target;
    this.router = router;
    this.naming = naming;
    var factory = new ProxyFactory(target);
    factory.setProxyTargetClass(!Modifier.isFinal(target.getClass().getModifiers()));
    factory.addInterface(Handle.class);
    factory.addAdvice((MethodInterceptor) this::intercept);
    this.proxy = (DataSource) factory.getProxy();
    showPool();
  }

  /** Boot's jdbc.connections meters read this field, which a proxy cannot pass on. */
  private void showPool() {
    if (!showsPool
        && POOL != null
        && proxy instanceof HikariDataSource
        && target instanceof HikariDataSource hikari
        && hikari.isRunning()) {
      ReflectionUtils.makeAccessible(POOL);
      ReflectionUtils.setField(POOL, proxy, ReflectionUtils.getField(POOL, target));
      showsPool = true;
    }
  }

  /** Its bean's name, or the name of the bean that holds it and its key there. */
  public String origin() {
    return origin;
  }

  public DataSource target() {
    return target;
  }

  /** Only for the pool that Boot makes, whose size the request pool takes over. */
  void fitBesideRequestPool() {
    if (target instanceof HikariDataSource hikari && !hikari.isRunning()) {
      asConfigured = new HikariConfig();
      hikari.copyStateTo(asConfigured);
      DatabaseSettings.fitBesideRequestPool(hikari);
    }
  }

  /** Its settings, for pools of Etx's own to the same database. */
  public HikariConfig requestSettings(String poolName) {
    var config = new HikariConfig();
    if (target instanceof HikariDataSource hikari) {
      (asConfigured == null ? hikari : asConfigured).copyStateTo(config);
    } else {
      config.setDataSource(target);
    }
    if (config.getDataSource() instanceof Handle inner) {
      config.setDataSource(inner.etxPool().target);
    }
    config.setPoolName(poolName);
    return config;
  }

  DataSource proxy() {
    return proxy;
  }

  @Override
  public String database() throws SQLException {
    return naming.databaseOf(this);
  }

  @Override
  public Connection plainConnection() throws SQLException {
    Connection connection = target.getConnection();
    showPool();
    return connection;
  }

  @Override
  public boolean autoCommits() {
    return !(target instanceof HikariDataSource hikari) || hikari.isAutoCommit();
  }

  @Override
  public int isolation() {
    return target instanceof HikariDataSource hikari
        ? UtilityElf.getTransactionIsolation(hikari.getTransactionIsolation())
        : -1;
  }

  private @Nullable Object intercept(MethodInvocation call) throws Throwable {
    Object[] arguments = call.getArguments();
    Object self = ((ProxyMethodInvocation) call).getProxy();
    return switch (call.getMethod().getName()) {
      case "etxPool" -> this;
      case "getConnection" -> arguments.length == 0 ? router.connection(this) : withLogin(call);
      case "unwrap" ->
          arguments[0] instanceof Class<?> type && type.isInstance(self) ? self : call.proceed();
      case "isWrapperFor" ->
          arguments[0] instanceof Class<?> type && type.isInstance(self) ? true : call.proceed();
      default -> call.proceed();
    };
  }

  private @Nullable Object withLogin(MethodInvocation call) throws Throwable {
    if (router.isInAttempt()) {
      throw new SQLException(
          "An exactly-once request cannot connect to "
              + origin
              + " under a login of its own. Call getConnection() without one.",
          "0A000");
    }
    return call.proceed();
  }
}
