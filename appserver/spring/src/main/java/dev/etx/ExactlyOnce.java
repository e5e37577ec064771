package dev.etx;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Makes a controller method take effect exactly once for each {@code Idempotency-Key}, on all the
 * databases that it touches or on none.
 *
 * <p>A 2xx or 3xx answer commits the work. Any other answer, and any exception, rolls it back. The
 * answer is stored and given to every retry, unless it is a 408, a 429 or a 503.
 *
 * <p>The method may run more than once, but at most one run commits. Effects outside the databases
 * may therefore repeat. It must answer before it returns: an asynchronous or streaming method stops
 * the application from starting.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.METHOD, ElementType.ANNOTATION_TYPE})
public @interface ExactlyOnce {
  /**
   * Whether a request without a key is answered with a 400. If not, each such request is a new one:
   * it is still atomic, but sending it again repeats its effect.
   */
  boolean required() default true;
}
