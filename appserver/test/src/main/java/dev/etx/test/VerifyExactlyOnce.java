package dev.etx.test;

import dev.etx.test.internal.VerificationConfiguration;
import dev.etx.test.internal.VerificationExtension;
import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Inherited;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.context.annotation.Import;

/**
 * Puts every exactly-once request of a Spring Boot test class through what production may do to it.
 * Its first attempt is aborted after the handler has returned, the handler runs again, and the
 * request is then sent once more.
 *
 * <p>The test fails unless the second run ends as the first did and the replay gives its answer
 * without running the handler. The test's own assertions then show whether anything happened twice.
 */
@Target(ElementType.TYPE)
@Retention(RetentionPolicy.RUNTIME)
@Documented
@Inherited
@Import(VerificationConfiguration.class)
@ExtendWith(VerificationExtension.class)
public @interface VerifyExactlyOnce {
  /**
   * Whether the two runs must also give the same body and stored headers. Switch it off where an
   * answer holds a generated id or the time; the status is still compared.
   */
  boolean sameBody() default true;
}
