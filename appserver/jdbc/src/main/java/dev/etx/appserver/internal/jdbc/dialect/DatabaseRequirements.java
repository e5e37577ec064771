package dev.etx.appserver.internal.jdbc.dialect;

import java.util.Optional;

/**
 * What a cluster asks of a database.
 *
 * @param twoPhase branches will be prepared
 * @param shared other members must reach the same database
 * @param branches how many may be open at once, on all the servers that are known
 * @param connections how many those servers may hold for Etx's work
 */
public record DatabaseRequirements(
    boolean twoPhase,
    DurabilityMode durability,
    boolean shared,
    long branches,
    long connections,
    long largestAnswerBytes) {
  boolean durable() {
    return durability != DurabilityMode.WAIVED;
  }

  boolean syncsFiles() {
    return durability == DurabilityMode.CHECKED;
  }

  Optional<SetupProblem> tooFewConnections(long limit) {
    return limit >= connections
        ? Optional.empty()
        : Optional.of(
            new SetupProblem(
                "allows %d connections, and Etx's pools may need %d".formatted(limit, connections),
                "Raise max_connections, or lower hikari.maximum-pool-size."));
  }
}
