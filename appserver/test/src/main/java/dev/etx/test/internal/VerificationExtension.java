package dev.etx.test.internal;

import dev.etx.appserver.internal.gateway.RequestGateway;
import dev.etx.test.VerifyExactlyOnce;
import java.util.List;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.springframework.test.context.TestContextAnnotationUtils;
import org.springframework.test.context.junit.jupiter.SpringExtension;

/** Fails a test with what its requests have shown, on whichever thread they ran. */
public final class VerificationExtension implements BeforeEachCallback, AfterEachCallback {
  @Override
  public void beforeEach(ExtensionContext test) {
    VerifyExactlyOnce wanted =
        TestContextAnnotationUtils.findMergedAnnotation(
            test.getRequiredTestClass(), VerifyExactlyOnce.class);
    gateway(test).start(wanted == null || wanted.sameBody());
  }

  @Override
  public void afterEach(ExtensionContext test) {
    List<String> findings = gateway(test).finish();
    if (!findings.isEmpty()) {
      throw new AssertionError(String.join(System.lineSeparator(), findings));
    }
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
