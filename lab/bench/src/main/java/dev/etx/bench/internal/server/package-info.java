/** One application, under each of the guarantees that are compared. */
@NullMarked
package dev.etx.bench.internal.server;

import org.jspecify.annotations.NullMarked;
