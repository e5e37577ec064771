/** Carries messages between members over TCP. */
@NullMarked
package dev.etx.consensus.internal.transport;

import org.jspecify.annotations.NullMarked;
