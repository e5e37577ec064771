package dev.etx.appserver.internal.boot;

import java.sql.Driver;
import java.util.Arrays;
import java.util.List;
import java.util.ServiceLoader;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.autoconfigure.AutoConfigurationImportFilter;
import org.springframework.boot.autoconfigure.AutoConfigurationMetadata;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.EnvironmentAware;
import org.springframework.core.env.Environment;

/**
 * The starter brings Boot's JDBC support, which would stop an application that has no database at
 * all, and that started without the starter.
 */
final class NoDriverImportFilter implements AutoConfigurationImportFilter, EnvironmentAware {
  private static final List<String> DATA_SOURCE =
      Arrays.asList(
          BootClasses.JDBC_3 + "DataSourceAutoConfiguration",
          BootClasses.JDBC_4 + "DataSourceAutoConfiguration");

  private boolean hasNoDatabase;

  @Override
  public void setEnvironment(Environment environment) {
    hasNoDatabase =
        !Binder.get(environment)
                .bind("spring.datasource", Bindable.mapOf(String.class, Object.class))
                .isBound()
            && ServiceLoader.load(Driver.class).stream().findAny().isEmpty();
  }

  @Override
  public boolean[] match(@Nullable String[] classes, AutoConfigurationMetadata metadata) {
    boolean[] matches = new boolean[classes.length];
    for (int i = 0; i < classes.length; i++) {
      matches[i] = !hasNoDatabase || !DATA_SOURCE.contains(classes[i]);
    }
    return matches;
  }
}
