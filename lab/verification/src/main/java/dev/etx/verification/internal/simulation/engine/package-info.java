/** Simulated time, chance and processes, and the record of what happened. */
@NullMarked
package dev.etx.verification.internal.simulation.engine;

import org.jspecify.annotations.NullMarked;
