/** Simulated clients around the production retry logic. */
@NullMarked
package dev.etx.verification.internal.simulation.client;

import org.jspecify.annotations.NullMarked;
