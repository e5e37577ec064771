package dev.etx.etcd.internal.boot;

import dev.etx.appserver.internal.spi.RegisterBackend;
import dev.etx.appserver.internal.spi.ServerDescription;
import dev.etx.etcd.internal.fleet.FleetSettings;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.ssl.DefaultSslBundleRegistry;
import org.springframework.boot.ssl.SslBundles;
import org.springframework.context.annotation.Bean;

/** Gives the server a backend on etcd. In any other mode no class of gRPC is loaded. */
@AutoConfiguration(afterName = "dev.etx.appserver.internal.boot.EtxAutoConfiguration")
@ConditionalOnProperty(name = "etx.registers", havingValue = "etcd")
@ConditionalOnBean(ServerDescription.class)
@EnableConfigurationProperties(EtcdProperties.class)
public class EtcdAutoConfiguration {

  /** The server closes it, after its last incarnation has left. */
  @Bean(destroyMethod = "")
  RegisterBackend etxEtcdBackend(
      ServerDescription server, EtcdProperties etcd, ObjectProvider<SslBundles> bundles) {
    var checked =
        new CheckedProperties(etcd, bundles.getIfAvailable(DefaultSslBundleRegistry::new));
    FleetSettings fleet = checked.fleet(server.cluster(), server.member());
    return new EtcdBackend(fleet, checked.access(fleet.callMillis()));
  }
}
