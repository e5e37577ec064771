package dev.etx.appserver.internal.production;

import static dev.etx.appserver.internal.production.Checks.warnings;
import static dev.etx.testbed.internal.database.DatabaseKind.POSTGRESQL;
import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.boot.fixture.Application;
import dev.etx.testbed.internal.database.TestDatabase;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

/** Applications with no name share their keys when they share a database. */
@ExtendWith(OutputCaptureExtension.class)
class UnnamedApplicationTest {
  private final TestDatabase database = SharedDatabases.empty(POSTGRESQL);
  private final Application.Builder server =
      new Application.Builder()
          .with("spring.datasource.url", database.url())
          .with("spring.datasource.username", database.user())
          .with("spring.datasource.password", database.password());

  @Test
  void anApplicationWithNoNameIsWarnedAndToldWhatToSet(CapturedOutput output) {
    server.start().close();
    assertThat(warnings(output))
        .filteredOn(line -> line.contains("spring.application.name"))
        .singleElement()
        .asString()
        .contains("etx.cluster");
  }

  @ParameterizedTest
  @ValueSource(strings = {"spring.application.name", "etx.cluster"})
  void eitherNameEndsTheWarning(String property, CapturedOutput output) {
    server.with(property, "billing").start().close();
    assertThat(warnings(output)).noneMatch(line -> line.contains("spring.application.name"));
  }
}
