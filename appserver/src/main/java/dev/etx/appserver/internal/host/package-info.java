/** Runs the protocol in a real process: its lock, its clock, its threads and its incarnations. */
@NullMarked
package dev.etx.appserver.internal.host;

import org.jspecify.annotations.NullMarked;
