/**
 * Registers, a failure detector and notes for replicas that know each other only through the home.
 */
@NullMarked
package dev.etx.appserver.internal.replica;

import org.jspecify.annotations.NullMarked;
