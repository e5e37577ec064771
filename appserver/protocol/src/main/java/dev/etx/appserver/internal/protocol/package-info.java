/** The e-Transaction protocol of one incarnation, with no I/O, thread or clock of its own. */
@NullMarked
package dev.etx.appserver.internal.protocol;

import org.jspecify.annotations.NullMarked;
