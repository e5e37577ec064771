package dev.etx.verification.internal.chaos.fault;

import dev.etx.testbed.internal.cluster.TransferStep;
import java.time.Duration;

/**
 * One fault, with every choice it needs.
 *
 * @param owner the index of the server whose attempt is hit
 * @param database the index of the database that is hit, if one is
 * @param silent picks between two forms of a fault: a silent partition swallows traffic, and does
 *     not close connections
 * @param length how long the damage stays once the cluster has coped with it
 * @param calm how long the cluster is left in peace afterwards
 */
public record FaultPlan(
    FaultKind kind,
    FleetSizes sizes,
    int owner,
    TransferStep step,
    int database,
    boolean silent,
    Duration length,
    Duration calm) {}
