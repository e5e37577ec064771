package dev.etx.appserver.internal.server;

import dev.etx.appserver.internal.model.InDoubtBranch;
import dev.etx.appserver.internal.register.Incarnation;
import java.util.List;
import java.util.Map;

/**
 * How an incarnation stands at one moment.
 *
 * @param databases whether each database answered the last sweep
 * @param oldestAttemptMillis the age of the oldest attempt of a request that is not yet prepared
 */
public record ServerStatus(
    Incarnation incarnation,
    boolean ready,
    boolean majority,
    Map<String, Boolean> databases,
    int openRegisters,
    long oldestAttemptMillis,
    List<InDoubtBranch> inDoubt) {}
