/** What a server knows of its cluster. Like the protocol, it does no I/O and reads no clock. */
@NullMarked
package dev.etx.appserver.internal.watch;

import org.jspecify.annotations.NullMarked;
