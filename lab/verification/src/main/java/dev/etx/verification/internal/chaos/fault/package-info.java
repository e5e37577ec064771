/** The faults that chaos inflicts, each at a chosen step of a transfer. */
@NullMarked
package dev.etx.verification.internal.chaos.fault;

import org.jspecify.annotations.NullMarked;
