package dev.etx.verification.internal.simulation.engine;

import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;

/** The only source of chance in a run. */
public final class SeededRandom implements RandomGenerator {
  private final SplittableRandom random;

  public SeededRandom(long seed) {
    random = new SplittableRandom(seed);
  }

  @Override
  public long nextLong() {
    return random.nextLong();
  }

  public boolean chance(double probability) {
    return probability > 0 && random.nextDouble() < probability;
  }

  /** Both bounds are included. */
  public int between(int least, int most) {
    return least + random.nextInt(most - least + 1);
  }

  /** From 1 to the bound, each order of magnitude about as likely as any other. */
  public int anyScale(int most) {
    int bits = Integer.SIZE - Integer.numberOfLeadingZeros(most);
    int ceiling = Math.max(1, most >> random.nextInt(bits));
    return between((ceiling + 1) / 2, ceiling);
  }

  public <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  public int oneOf(int... choices) {
    return choices[random.nextInt(choices.length)];
  }

  public <T> void shuffle(List<T> list) {
    for (int i = list.size() - 1; i > 0; i--) {
      list.set(i, list.set(random.nextInt(i + 1), list.get(i)));
    }
  }
}
