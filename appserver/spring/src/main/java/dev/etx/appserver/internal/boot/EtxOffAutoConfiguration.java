package dev.etx.appserver.internal.boot;

import dev.etx.ETransactions;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.annotation.Bean;
import org.springframework.core.ParameterizedTypeReference;

/** Keeps an application that injects {@link ETransactions} starting when Etx is not running. */
@AutoConfiguration(after = EtxAutoConfiguration.class)
public class EtxOffAutoConfiguration {
  @Bean
  @ConditionalOnMissingBean
  ETransactions unguaranteedETransactions() {
    return new UnguaranteedTransactions();
  }

  private static final class UnguaranteedTransactions implements ETransactions {
    private static final Logger LOG = LoggerFactory.getLogger(UnguaranteedTransactions.class);

    private final AtomicBoolean warned = new AtomicBoolean();

    @Override
    public <T extends @Nullable Object> T execute(String key, Class<T> type, Supplier<T> work) {
      warn();
      return work.get();
    }

    @Override
    public <T extends @Nullable Object> T execute(
        String key, ParameterizedTypeReference<T> type, Supplier<T> work) {
      warn();
      return work.get();
    }

    @Override
    public void execute(String key, Runnable work) {
      warn();
      work.run();
    }

    private void warn() {
      if (warned.compareAndSet(false, true)) {
        LOG.warn(
            "Etx is not running, since etx.enabled is false or there is no DataSource. ETransactions.execute runs its work on every call, whatever the key.");
      }
    }
  }
}
