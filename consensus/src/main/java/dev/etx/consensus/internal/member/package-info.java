/** One member's state machine: consensus and failure detection, with no I/O, thread or clock. */
@NullMarked
package dev.etx.consensus.internal.member;

import org.jspecify.annotations.NullMarked;
