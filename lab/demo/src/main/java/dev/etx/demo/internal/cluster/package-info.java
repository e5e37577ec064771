/** A local cluster to play with: up and down. */
@NullMarked
package dev.etx.demo.internal.cluster;

import org.jspecify.annotations.NullMarked;
