/** Runs the production protocol on one thread, in a world that a seed decides. */
@NullMarked
package dev.etx.verification.internal.simulation;

import org.jspecify.annotations.NullMarked;
