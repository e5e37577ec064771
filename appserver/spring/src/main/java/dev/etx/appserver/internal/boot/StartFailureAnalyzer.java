package dev.etx.appserver.internal.boot;

import dev.etx.appserver.internal.jdbc.DatabaseSetupException;
import dev.etx.appserver.internal.spi.ConfigurationException;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.support.BeanDefinitionOverrideException;
import org.springframework.boot.diagnostics.FailureAnalysis;
import org.springframework.boot.diagnostics.FailureAnalyzer;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;

/** Shows a start-up error as its problem and its fix, without a stack trace. */
@Order(Ordered.HIGHEST_PRECEDENCE)
final class StartFailureAnalyzer implements FailureAnalyzer {
  @Override
  public @Nullable FailureAnalysis analyze(Throwable failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof ConfigurationException e) {
        return new FailureAnalysis(e.problem(), e.fix(), e);
      }
      // Spring Data registers its repositories later, and names them much as databases are named.
      if (cause instanceof BeanDefinitionOverrideException e
          && e.getExistingDefinition().hasAttribute(DatabaseBeans.MADE_BY_ETX)) {
        ConfigurationException clash = DatabaseBeans.nameClash(e.getBeanName());
        return new FailureAnalysis(clash.problem(), clash.fix(), e);
      }
      if (cause instanceof DatabaseSetupException e) {
        return new FailureAnalysis(e.problem(), e.fix(), e);
      }
    }
    return null;
  }
}
