package dev.etx.consensus.internal.transport;

/**
 * The bounds on a transport's waits and memory.
 *
 * @param tickMillis how often a connection shows that it is alive
 * @param patienceTicks how long a handshake may last, and how long a peer may be silent. Counting
 *     ticks keeps a pause of this process from looking like the peer's silence.
 * @param maxStrangers accepted connections that have yet to authenticate
 * @param maxBufferedBytes per member before a flush, and again per connection after it
 * @param absenceTicks how long a member may be out of touch before the log says so
 */
record TransportLimits(
    int tickMillis,
    int patienceTicks,
    int minRedialMillis,
    int maxRedialMillis,
    int maxStrangers,
    int maxBufferedBytes,
    int absenceTicks) {
  static final TransportLimits DEFAULT = new TransportLimits(500, 8, 10, 500, 64, 4 << 20, 60);
}
