package dev.etx.appserver.internal.register;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.BitSet;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class NumberRangesTest {
  @Test
  void unionsMatchPlainSet() {
    Random random = new Random(1);
    for (int run = 0; run < 200; run++) {
      BitSet expected = new BitSet();
      NumberRanges ranges = NumberRanges.NONE;
      for (int step = random.nextInt(20); step > 0; step--) {
        int start = random.nextInt(60);
        int end = start + 1 + random.nextInt(4);
        expected.set(start, end);
        ranges = end == start + 1 ? ranges.with(start) : NumberRanges.of(start, end).union(ranges);
      }
      NumberRanges actual = NumberRanges.of(ranges.bounds());
      assertThat(IntStream.range(-1, 70).filter(actual::contains).toArray())
          .isEqualTo(expected.stream().toArray());
    }
  }

  @Test
  void filledHoleTakesNoSpace() {
    assertThat(NumberRanges.of(0, 5, 6, 1_000_000).with(5))
        .isEqualTo(NumberRanges.of(0, 1_000_000));
  }

  @Test
  void allAbsorbsTheGreatestNumber() {
    assertThat(NumberRanges.NONE.with(Long.MAX_VALUE - 1).union(NumberRanges.ALL))
        .isEqualTo(NumberRanges.ALL);
  }

  @Test
  void malformedBoundsAreRefused() {
    for (long[] bounds : new long[][] {{1}, {-1, 2}, {2, 2}, {3, 1}, {0, 2, 2, 4}}) {
      assertThatIllegalArgumentException().isThrownBy(() -> NumberRanges.of(bounds));
    }
  }
}
