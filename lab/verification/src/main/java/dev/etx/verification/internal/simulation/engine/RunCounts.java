package dev.etx.verification.internal.simulation.engine;

import java.util.Arrays;

/** How often each fault struck and each path was taken. */
public final class RunCounts {
  private final long[] mishaps = new long[InjectedFault.values().length];
  private final long[] paths = new long[RarePath.values().length];

  @SuppressWarnings("EnumOrdinal")
  public void count(InjectedFault mishap) {
    mishaps[mishap.ordinal()]++;
  }

  @SuppressWarnings("EnumOrdinal")
  public void count(RarePath path) {
    paths[path.ordinal()]++;
  }

  @SuppressWarnings("EnumOrdinal")
  public long of(InjectedFault mishap) {
    return mishaps[mishap.ordinal()];
  }

  @SuppressWarnings("EnumOrdinal")
  public long of(RarePath path) {
    return paths[path.ordinal()];
  }

  public long faults() {
    return Arrays.stream(mishaps).sum();
  }

  public void add(RunCounts other) {
    Arrays.setAll(mishaps, i -> mishaps[i] + other.mishaps[i]);
    Arrays.setAll(paths, i -> paths[i] + other.paths[i]);
  }
}
