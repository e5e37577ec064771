package dev.etx.consensus.internal.member;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code -Detx.seed=FIRST -Detx.runs=N} replays a seed, or makes a long run. */
class RegisterPropertiesTest {
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5})
  void registersKeepAgreementValidityAndTerminationUnderFaults(int members) {
    long first = Long.getLong("etx.seed", 0);
    int runs = Integer.getInteger("etx.runs", members % 2 == 0 ? 50 : 300);
    for (long seed = first; seed < first + runs; seed++) {
      try {
        RandomRun run = new RandomRun(members, seed).play();
        run.checkAgreement();
        run.checkValidity();
        run.checkTermination();
      } catch (AssertionError | RuntimeException e) {
        throw new AssertionError("seed " + seed + ": " + e.getMessage(), e);
      }
    }
  }

  @Test
  void faultsAreHarshEnoughToGoRoundAllCoordinators() {
    assertThat(
            LongStream.range(0, 50)
                .anyMatch(seed -> new RandomRun(5, seed).play().latestRound() > 5))
        .isTrue();
  }
}
