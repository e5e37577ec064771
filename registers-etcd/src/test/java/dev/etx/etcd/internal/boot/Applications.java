package dev.etx.etcd.internal.boot;

import dev.etx.appserver.internal.boot.EtxAutoConfiguration;
import dev.etx.appserver.internal.boot.EtxDatabasesAutoConfiguration;
import dev.etx.appserver.internal.spi.RegisterBackend;
import java.util.ArrayList;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.ssl.SslAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;

/** Applications that are configured as a user's would be, and whose host is never started. */
public final class Applications {
  private Applications() {}

  public static ApplicationContextRunner onEtcd(String endpoints) {
    return withoutModule()
        .withConfiguration(AutoConfigurations.of(EtcdAutoConfiguration.class))
        .withPropertyValues("etx.registers=etcd", "etx.etcd.endpoints=" + endpoints);
  }

  static ApplicationContextRunner withoutModule() {
    return new ApplicationContextRunner()
        .withConfiguration(
            AutoConfigurations.of(
                SslAutoConfiguration.class,
                DataSourceAutoConfiguration.class,
                EtxDatabasesAutoConfiguration.class,
                EtxAutoConfiguration.class))
        .withPropertyValues("spring.datasource.url=jdbc:h2:mem:unused")
        .withInitializer(
            context ->
                context.addBeanFactoryPostProcessor(
                    beans ->
                        ((BeanDefinitionRegistry) beans).removeBeanDefinition("etxLifecycle")));
  }

  public static RegisterBackend backend(ApplicationContextRunner application) {
    var found = new ArrayList<RegisterBackend>();
    application.run(context -> found.add(context.getBean(RegisterBackend.class)));
    return found.get(0);
  }
}
