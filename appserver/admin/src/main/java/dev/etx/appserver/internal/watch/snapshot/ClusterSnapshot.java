package dev.etx.appserver.internal.watch.snapshot;

import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.watch.report.MemberReport;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A state that the members that answered could all have been in at once: nothing in it was received
 * before it was sent. Databases and clients are outside the cut.
 *
 * @param colour counts the cluster's snapshots
 * @param channels one for each ordered pair of the members that answered
 */
public record ClusterSnapshot(
    long colour,
    String initiator,
    List<MemberState> members,
    List<Channel> channels,
    List<Missing> missing) {
  /** The most registers listed for a member, and messages for a channel. */
  public static final int MAX_LISTED = 500;

  public boolean isComplete() {
    return missing.isEmpty();
  }

  /**
   * One member at the cut.
   *
   * @param events how many events it had recorded, which places the cut in the feed
   */
  public record MemberState(MemberReport report, long events, List<Register> registers) {}

  /**
   * A register that a member held.
   *
   * @param kind "owner" or "decision"
   * @param number the paper's j for an owner register, and else the number of the attempt
   * @param value the winning attempt, "commit" or "abort"; absent if the member knew of none
   */
  public record Register(
      String kind, UUID request, long number, List<Incarnation> voters, @Nullable String value) {}

  /**
   * What became of the messages that one member had sent to another by the cut. The four other
   * counts add up to {@code sent}, and a repeated message counts once.
   *
   * @param beforeContact sent before any that reached the receiver, as when it was not yet running
   * @param lost had not arrived when the snapshot ended
   * @param messages those in flight, in the order in which they arrived
   */
  public record Channel(
      String from,
      String to,
      long sent,
      long beforeContact,
      long received,
      long inFlight,
      long lost,
      List<InTransit> messages) {}

  /**
   * A message that was sent before the cut and received after it.
   *
   * @param sequence counts the channel's messages from 1
   * @param type its name in the peer protocol, such as "Propose"
   * @param about its register, round and value in words, or empty
   */
  public record InTransit(long sequence, String type, String about) {}

  /** A member that is not in the snapshot, and why, in words. */
  public record Missing(String member, String reason) {}
}
