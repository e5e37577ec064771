/** Simulated databases, as hostile as the protocol's ports allow. */
@NullMarked
package dev.etx.verification.internal.simulation.database;

import org.jspecify.annotations.NullMarked;
