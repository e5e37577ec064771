package dev.etx.appserver.internal.jdbc.dialect;

/**
 * What a cluster asks of a database.
 *
 * @param twoPhase branches will be prepared
 * @param durable what it acknowledges must outlive a power cut
 * @param shared other members must reach the same database
 */
public record Needs(boolean twoPhase, boolean durable, boolean shared) {}
