package dev.etx.appserver.internal.boot;

import java.lang.reflect.Proxy;
import org.jspecify.annotations.Nullable;
import org.springframework.transaction.TransactionManager;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/**
 * The classes that Boot 4 moved to other packages and left as they were. Etx finds each by its
 * name, and calls it through an interface of its own with the same methods.
 */
final class BootClasses {
  static final String JDBC_3 = "org.springframework.boot.autoconfigure.jdbc.";
  static final String JDBC_4 = "org.springframework.boot.jdbc.autoconfigure.";

  static final Class<?> DATA_SOURCE_PROPERTIES = moved("jdbc", "DataSourceProperties");
  static final Class<?> CONNECTION_DETAILS = moved("jdbc", "JdbcConnectionDetails");
  static final Class<?> MANAGER_CUSTOMIZERS = moved("transaction", "TransactionManagerCustomizers");

  interface DataSourceProperties {
    @Nullable String getName();

    @Nullable String getDriverClassName();

    @Nullable String getUrl();

    @Nullable String getUsername();

    @Nullable String getPassword();

    String determineUrl();

    @Nullable String determineUsername();

    @Nullable String determinePassword();
  }

  interface JdbcConnectionDetails {
    String getJdbcUrl();

    @Nullable String getUsername();

    @Nullable String getPassword();
  }

  interface TransactionManagerCustomizers {
    void customize(TransactionManager manager);
  }

  private BootClasses() {}

  static DataSourceProperties dataSourceProperties(Object boots) {
    return view(boots, DATA_SOURCE_PROPERTIES, DataSourceProperties.class);
  }

  static JdbcConnectionDetails connectionDetails(Object boots) {
    return view(boots, CONNECTION_DETAILS, JdbcConnectionDetails.class);
  }

  static TransactionManagerCustomizers managerCustomizers(Object boots) {
    return view(boots, MANAGER_CUSTOMIZERS, TransactionManagerCustomizers.class);
  }

  private static Class<?> moved(String module, String name) {
    ClassLoader loader = BootClasses.class.getClassLoader();
    String inBoot4 = "org.springframework.boot." + module + ".autoconfigure." + name;
    String inBoot3 = "org.springframework.boot.autoconfigure." + module + "." + name;
    return ClassUtils.resolveClassName(
        ClassUtils.isPresent(inBoot4, loader) ? inBoot4 : inBoot3, loader);
  }

  private static <T> T view(Object target, Class<?> boots, Class<T> own) {
    return own.cast(
        Proxy.newProxyInstance(
            own.getClassLoader(),
            new Class<?>[] {own},
            (proxy, method, arguments) ->
                ReflectionUtils.invokeMethod(
                    boots.getMethod(method.getName(), method.getParameterTypes()),
                    target,
                    arguments)));
  }
}
