package dev.etx.appserver.internal.spi;

import dev.etx.appserver.internal.port.DatabasePort;
import dev.etx.appserver.internal.port.DatabaseReply;
import dev.etx.appserver.internal.port.DatabaseReply.Done;
import dev.etx.appserver.internal.register.Bytes;
import dev.etx.appserver.internal.register.Incarnation;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;

/**
 * Where replicas show that they are alive, in the home. Calls follow the rules of {@link
 * DatabasePort}. Safety rests on none of them.
 */
public interface ReplicaBoard {
  /** The most requests that one replica can show as running. */
  int MAX_RUNNING = 200;

  /** A replica, and the time since its last heartbeat by the database's clock. */
  record Presence(Incarnation incarnation, String name, long silentMillis) {}

  /** A note, with the replica that it is for or from. */
  record Letter(Incarnation other, Bytes note) {}

  /** Writes this incarnation's entry. It never waits behind another kind of call. */
  void beat(String name, Set<UUID> running, Consumer<DatabaseReply<Done>> done);

  /** Removes this incarnation's entry, after any heartbeat that is under way. */
  void leave(Consumer<DatabaseReply<Done>> done);

  void list(Consumer<DatabaseReply<List<Presence>>> done);

  /** True only if an incarnation would bear a mark while it lives, and no session does. */
  void isGone(Incarnation incarnation, Consumer<DatabaseReply<Boolean>> done);

  /** The replicas that showed a request as running at their last heartbeat. */
  void runners(UUID request, Consumer<DatabaseReply<List<Incarnation>>> done);

  /** Removes another's entry, and the letters that nobody will take. */
  void remove(Incarnation incarnation, Consumer<DatabaseReply<Done>> done);

  void send(List<Letter> letters, Consumer<DatabaseReply<Done>> done);

  /** Takes some of this incarnation's letters. */
  void receive(Consumer<DatabaseReply<List<Letter>>> done);
}
