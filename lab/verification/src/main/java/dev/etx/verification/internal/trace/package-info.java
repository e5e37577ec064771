/** Has TLC decide whether recorded traces are behaviours of the specification. */
@NullMarked
package dev.etx.verification.internal.trace;

import org.jspecify.annotations.NullMarked;
