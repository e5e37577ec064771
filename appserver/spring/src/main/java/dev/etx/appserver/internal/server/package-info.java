/** One server's lifecycle: its lock, its clock, and one incarnation after another. */
@NullMarked
package dev.etx.appserver.internal.server;

import org.jspecify.annotations.NullMarked;
