/** What goes wrong in a run, and when. */
@NullMarked
package dev.etx.verification.internal.simulation.fault;

import org.jspecify.annotations.NullMarked;
