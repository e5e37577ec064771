/** Has TLC check the TLA+ specifications. */
@NullMarked
package dev.etx.verification.internal.spec;

import org.jspecify.annotations.NullMarked;
