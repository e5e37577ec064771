/** The processes of a benchmark, the load on them, and the audit of each run. */
@NullMarked
package dev.etx.bench.internal.arena;

import org.jspecify.annotations.NullMarked;
