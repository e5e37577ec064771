/**
 * Records the protocol's steps for {@code etx check-trace}, by decorating its ports.
 *
 * <p>A step that has an effect outside the process is logged before the effect, and one that learns
 * something is logged after. So a killed process leaves no effect unannounced, and the checker only
 * has to work out when, if ever, each announced command reached its database.
 */
@NullMarked
package dev.etx.appserver.internal.trace;

import org.jspecify.annotations.NullMarked;
