/**
 * Runs handlers and plain transactions on the application's threads, and hands their branches to
 * the protocol.
 */
@NullMarked
package dev.etx.appserver.internal.attempt;

import org.jspecify.annotations.NullMarked;
