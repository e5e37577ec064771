package dev.etx.appserver.internal.register;

/**
 * What a message between members carries for those who watch the cluster.
 *
 * @param colour the last snapshot for which the sender has recorded its state
 * @param sequence counts the sender's stamped messages to this member, from 1
 * @param events how many events the sender has recorded
 * @param past the other incarnations' events that the sender has heard of
 */
public record MessageStamp(long colour, long sequence, long events, EventCounts past) {
  /** A stamped message in an operator's words. */
  public record Subject(String kind, String about) {}
}
