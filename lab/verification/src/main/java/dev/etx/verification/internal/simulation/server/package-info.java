/** Simulated application servers around the production protocol, and their network. */
@NullMarked
package dev.etx.verification.internal.simulation.server;

import org.jspecify.annotations.NullMarked;
