/** The client's half of the protocol, as a state machine with no I/O, thread or clock. */
@NullMarked
package dev.etx.client.internal.retry;

import org.jspecify.annotations.NullMarked;
