/** The seams at which a backend and the plugins that observe the protocol join a server. */
@NullMarked
package dev.etx.appserver.internal.spi;

import org.jspecify.annotations.NullMarked;
