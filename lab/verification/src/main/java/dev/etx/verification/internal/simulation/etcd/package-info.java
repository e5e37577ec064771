/** A stand-in for etcd, and the unreliable way to it. */
@NullMarked
package dev.etx.verification.internal.simulation.etcd;

import org.jspecify.annotations.NullMarked;
