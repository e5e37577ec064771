package dev.etx.verification.internal.simulation.server;

import dev.etx.appserver.internal.watch.feed.FeedCapacity;
import dev.etx.verification.internal.simulation.check.MessageLogs;
import dev.etx.verification.internal.simulation.engine.SeededRandom;

/**
 * How a run is watched.
 *
 * @param blind a member that has no admin token, or the name of none
 */
public record WatchSettings(FeedCapacity capacity, String blind, MessageLogs diaries) {
  /** The journals are often tiny, so that they are overwritten. */
  public static WatchSettings draw(SeededRandom dice) {
    var capacity =
        new FeedCapacity(dice.oneOf(16, 64, 1024, 1024), dice.oneOf(16, 256, 256), 16_384);
    return new WatchSettings(capacity, dice.chance(0.2) ? "b" : "", new MessageLogs());
  }

  public boolean records(String member) {
    return !member.equals(blind);
  }
}
