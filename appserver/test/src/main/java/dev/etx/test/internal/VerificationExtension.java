package dev.etx.test.internal;

import dev.etx.appserver.internal.gateway.RequestGateway;
import dev.etx.test.VerifyExactlyOnce;
import java.lang.annotation.Annotation;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.springframework.core.SpringVersion;
import org.springframework.test.context.BootstrapWith;
import org.springframework.test.context.TestContextAnnotationUtils;
import org.springframework.test.context.junit.jupiter.SpringExtension;

/** Fails a test with what its requests have shown, on whichever thread they ran. */
public final class VerificationExtension implements BeforeEachCallback, AfterEachCallback {
  @Override
  public void beforeEach(ExtensionContext test) {
    VerifyExactlyOnce wanted =
        TestContextAnnotationUtils.findMergedAnnotation(
            test.getRequiredTestClass(), VerifyExactlyOnce.class);
    gateways(test).forEach(gateway -> gateway.start(wanted == null || wanted.sameBody()));
  }

  @Override
  public void afterEach(ExtensionContext test) {
    List<String> findings =
        gateways(test).stream().flatMap(gateway -> gateway.finish().stream()).toList();
    if (!findings.isEmpty()) {
      throw new AssertionError(String.join(System.lineSeparator(), findings));
    }
  }

  /** Spring 6 fills a nested test's enclosing instances from their own contexts. */
  private static Set<VerifyingGateway> gateways(ExtensionContext test) {
    Set<VerifyingGateway> gateways = new LinkedHashSet<>(List.of(gateway(test)));
    if (String.valueOf(SpringVersion.getVersion()).startsWith("6.")) {
      Stream.iterate(
              test, each -> each.getTestClass().isPresent(), each -> each.getParent().orElseThrow())
          .filter(each -> has(each, VerifyExactlyOnce.class) && has(each, BootstrapWith.class))
          .forEach(each -> gateways.add(gateway(each)));
    }
    return gateways;
  }

  private static boolean has(ExtensionContext test, Class<? extends Annotation> annotation) {
    return TestContextAnnotationUtils.hasAnnotation(test.getRequiredTestClass(), annotation);
  }

  private static VerifyingGateway gateway(ExtensionContext test) {
    if (SpringExtension.getApplicationContext(test)
            .getBeanProvider(RequestGateway.class)
            .getIfUnique()
        instanceof VerifyingGateway gateway) {
      return gateway;
    }
    throw new IllegalStateException(
        "@VerifyExactlyOnce needs a context in which Etx runs. Use @SpringBootTest, with a DataSource and without etx.enabled=false.");
  }
}
