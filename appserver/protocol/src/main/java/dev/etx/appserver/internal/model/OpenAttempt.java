package dev.etx.appserver.internal.model;

/** An attempt that its owner has yet to finish in every database. */
public record OpenAttempt(Attempt attempt, long ageMillis) {}
