/** A long run that shows whether the servers' memory grows with their history. */
@NullMarked
package dev.etx.verification.internal.soak;

import org.jspecify.annotations.NullMarked;
