package dev.etx.appserver.internal.host;

import dev.etx.appserver.internal.model.InDoubt;
import dev.etx.consensus.internal.register.Incarnation;
import java.util.List;
import java.util.Map;

/**
 * How an incarnation stands at one moment.
 *
 * @param databases whether each database answered the last sweep
 * @param oldestAttemptMillis the age of the oldest attempt of a request that is not yet prepared
 */
public record Status(
    Incarnation incarnation,
    boolean ready,
    boolean majority,
    Map<String, Boolean> databases,
    int openRegisters,
    long oldestAttemptMillis,
    List<InDoubt> inDoubt) {}
