package dev.etx.appserver.internal.boot;

import dev.etx.appserver.internal.server.ServerSettings;
import dev.etx.appserver.internal.spi.ConfigurationException;
import dev.etx.appserver.internal.spi.RegisterBackend;
import dev.etx.appserver.internal.spi.RegisterMode;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.core.env.Environment;
import org.springframework.util.ClassUtils;
import org.springframework.util.StringUtils;

/** Says at start-up when a setting needs a dependency that the application has left out. */
final class OptionalModules {
  private static final Logger LOG = LoggerFactory.getLogger(OptionalModules.class);
  private static final String NETTY = "io.netty.handler.ssl.SslHandler";
  private static final String ADMIN = "dev.etx.appserver.internal.admin.EtxWatchAutoConfiguration";

  private OptionalModules() {}

  static void check(ServerSettings settings, Environment environment) {
    boolean onEtcd = settings.mode() == RegisterMode.ETCD;
    if ((onEtcd || settings.peers() != null) && !isPresent(NETTY)) {
      throw new ConfigurationException(
          (onEtcd ? "etx.registers is etcd" : "etx.members or etx.next-members lists other servers")
              + ", and Netty, which that needs, is not on the class path.",
          "Stop excluding io.netty:netty-handler.");
    }
    for (String property : List.of("etx.admin-token", "etx.trace-dir")) {
      if (StringUtils.hasText(environment.getProperty(property)) && !isPresent(ADMIN)) {
        LOG.warn(
            "{} is set and has no effect, since dev.etx:etx-admin is not on the class path. Stop excluding it, or unset the property.",
            property);
      }
    }
  }

  static RegisterBackend requireEtcd(@Nullable RegisterBackend found) {
    if (found != null) {
      return found;
    }
    throw new ConfigurationException(
        "etx.registers is etcd, and the module that talks to etcd is not on the class path.",
        "Add the dependency dev.etx:etx-registers-etcd.");
  }

  private static boolean isPresent(String className) {
    return ClassUtils.isPresent(className, OptionalModules.class.getClassLoader());
  }
}
