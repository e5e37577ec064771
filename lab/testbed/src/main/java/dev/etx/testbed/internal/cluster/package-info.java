/** The bank example as a cluster of processes, with the means to hurt it. */
@NullMarked
package dev.etx.testbed.internal.cluster;

import org.jspecify.annotations.NullMarked;
