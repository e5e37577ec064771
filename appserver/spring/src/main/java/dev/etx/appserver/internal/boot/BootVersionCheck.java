package dev.etx.appserver.internal.boot;

import dev.etx.appserver.internal.spi.ConfigurationException;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.SpringBootVersion;
import org.springframework.context.ApplicationContextInitializer;
import org.springframework.context.ConfigurableApplicationContext;

/** Stops a Boot that is too old before any auto-configuration is read, so it uses nothing new. */
final class BootVersionCheck
    implements ApplicationContextInitializer<ConfigurableApplicationContext> {
  @Override
  public void initialize(ConfigurableApplicationContext context) {
    check(SpringBootVersion.getVersion());
  }

  static void check(@Nullable String version) {
    if (version != null && version.matches("([12]|3\\.[0-4])\\..*")) {
      throw new ConfigurationException(
          "Etx supports Spring Boot 3.5, 4.0, 4.1 and 4.2, and this application runs on %s."
              .formatted(version),
          "Upgrade Spring Boot to 3.5 or later.");
    }
  }
}
