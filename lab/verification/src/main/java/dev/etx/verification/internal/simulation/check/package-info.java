/** The properties, judged from what the simulated databases and clients saw. */
@NullMarked
package dev.etx.verification.internal.simulation.check;

import org.jspecify.annotations.NullMarked;
