package dev.etx.testbed.internal.proxy;

/** Something that traffic waits at while it is shut. */
final class TrafficGate {
  private boolean shut;
  private boolean holding;

  synchronized void shut() {
    shut = true;
  }

  synchronized void open() {
    shut = false;
    notifyAll();
  }

  synchronized void pass() throws InterruptedException {
    while (shut) {
      holding = true;
      wait();
    }
    holding = false;
  }

  /** Whether traffic has come to it since it was shut. */
  synchronized boolean isHolding() {
    return holding;
  }
}
