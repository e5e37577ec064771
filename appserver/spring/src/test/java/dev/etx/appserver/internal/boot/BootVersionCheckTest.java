package dev.etx.appserver.internal.boot;

import static org.assertj.core.api.Assertions.assertThatNoException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.NullSource;
import org.junit.jupiter.params.provider.ValueSource;

class BootVersionCheckTest {
  @ParameterizedTest
  @ValueSource(strings = {"2.7.18", "3.0.0", "3.4.13"})
  void anOlderBootIsToldWhichAreSupported(String version) {
    assertThatThrownBy(() -> BootVersionCheck.check(version))
        .hasMessageContainingAll("3.5, 4.0, 4.1 and 4.2", version);
  }

  @ParameterizedTest
  @NullSource
  @ValueSource(strings = {"3.5.0", "3.10.1", "4.0.0-RC1", "4.3.0", "10.0.0"})
  void anyOtherMayStart(String version) {
    assertThatNoException().isThrownBy(() -> BootVersionCheck.check(version));
  }
}
