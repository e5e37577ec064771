/** What the protocol asks of the world. JDBC and the simulator each implement it. */
@NullMarked
package dev.etx.appserver.internal.port;

import org.jspecify.annotations.NullMarked;
