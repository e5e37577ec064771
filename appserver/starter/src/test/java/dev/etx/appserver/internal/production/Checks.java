package dev.etx.appserver.internal.production;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.etx.appserver.internal.boot.fixture.Application;
import dev.etx.testbed.internal.process.Await;
import java.time.Duration;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.core.NestedExceptionUtils;

/** What these tests ask of a server's start, of its log and of time. */
final class Checks {
  /** Far more than anything here needs, and less than the timeouts that would hide a failure. */
  private static final Duration BOUND = Duration.ofSeconds(25);

  private Checks() {}

  static void eventually(String what, BooleanSupplier condition) {
    assertThat(soon(condition)).as(what).isTrue();
  }

  static boolean soon(BooleanSupplier condition) {
    return Await.within(BOUND, condition);
  }

  /** Fails with the ones that did not get there. */
  static <T> void eventuallyAll(String what, List<T> all, Predicate<T> condition) {
    soon(() -> all.stream().allMatch(condition));
    assertThat(all).as(what).allMatch(condition);
  }

  static void never(String what, Duration watched, BooleanSupplier condition) {
    assertThat(Await.within(watched, condition)).as(what).isFalse();
  }

  /** The message with which a server refuses to start. */
  static String refusal(Application.Builder server) {
    Throwable thrown = catchThrowable(() -> server.start().close());
    assertThat(thrown).as("the refusal to start").isNotNull();
    return String.valueOf(NestedExceptionUtils.getMostSpecificCause(thrown).getMessage());
  }

  static List<String> warnings(CapturedOutput output) {
    return output.getAll().lines().filter(line -> line.contains(" WARN ")).toList();
  }
}
