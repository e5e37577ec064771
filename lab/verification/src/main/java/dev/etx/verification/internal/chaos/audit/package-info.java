/** Compares what clients were told with what the bank's tables hold. Uses no server code. */
@NullMarked
package dev.etx.verification.internal.chaos.audit;

import org.jspecify.annotations.NullMarked;
