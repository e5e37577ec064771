package dev.etx.test.internal;

import dev.etx.appserver.internal.gateway.RequestGateway;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.context.annotation.Bean;

/** Puts a {@link VerifyingGateway} in front of the application's. No component scan finds it. */
public class VerificationConfiguration {
  @Bean
  static BeanPostProcessor etxVerifyingGateway() {
    return new BeanPostProcessor() {
      @Override
      public Object postProcessAfterInitialization(Object bean, String name) {
        return bean instanceof RequestGateway gateway ? new VerifyingGateway(gateway) : bean;
      }
    };
  }
}
