package dev.etx.testbed.internal.database;

import java.util.List;
import java.util.Map;

/** What differs between the kinds of server in running a standby. */
interface StandbyControl {
  /** What both servers start with. */
  Map<String, String> settings();

  /** Gives the standby its files and starts it. It reaches the primary through the port. */
  void startStandby(DatabaseServer primary, DatabaseServer standby, int port);

  /** Makes the primary's commits wait for its standby. */
  void requireStandby(DatabaseServer primary);

  boolean isStreaming(DatabaseServer primary);

  /** Waits until the standby shows all that the primary has written so far. */
  void awaitReplay(DatabaseServer primary, DatabaseServer standby);

  void stop(DatabaseServer standby);

  void pauseReplay(DatabaseServer standby);

  void resumeReplay(DatabaseServer standby);

  /** Replays all that the standby has received, and lets it write. */
  void promote(DatabaseServer standby);

  void demote(DatabaseServer primary);

  /** The ids of the sessions whose commit waits for the standby. */
  List<String> waitingSessions(DatabaseServer primary);

  void endSession(DatabaseServer server, String id);

  void cancelStatement(DatabaseServer server, String id);
}
