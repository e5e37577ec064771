package dev.etx.appserver.internal.boot;

import dev.etx.appserver.internal.jdbc.ClusterLayout;
import dev.etx.appserver.internal.jdbc.DatabaseSettings;
import dev.etx.appserver.internal.spi.ConfigurationException;
import java.util.List;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.ssl.DefaultSslBundleRegistry;
import org.springframework.core.env.Environment;

/** A server's properties as a tool reads them, to reach the cluster's databases without joining. */
public record ToolSettings(ClusterLayout layout, List<DatabaseSettings> databases) {
  public static ToolSettings of(Environment environment) {
    Binder binder = Binder.get(environment);
    EtxProperties etx = binder.bindOrCreate("etx", EtxProperties.class);
    var spring =
        BootClasses.dataSourceProperties(
            binder.bindOrCreate("spring.datasource", BootClasses.DATA_SOURCE_PROPERTIES));
    if (etx.databases().isEmpty()
        && spring.getUrl() == null
        && !environment.containsProperty("spring.datasource.hikari.jdbc-url")) {
      throw new ConfigurationException(
          "Neither spring.datasource.url nor etx.databases is set.",
          "Give the servers' settings in a --config file, as flags or in the environment.");
    }
    ClusterLayout layout =
        new ClusterProperties(etx, environment, DefaultSslBundleRegistry::new)
            .layout(DatabaseNames.of(etx), 1);
    return new ToolSettings(
        layout.asEstablished(), new DatabaseProperties(etx, environment).all(spring));
  }
}
