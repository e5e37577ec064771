package dev.etx.appserver.internal.model;

/**
 * A prepared branch, as one server last saw it. Healthy ones show too, for a moment.
 *
 * @param ageMillis since this incarnation first saw it, so it may be older
 */
public record InDoubtBranch(String database, Attempt attempt, long ageMillis) {}
