/** Figures, as a table, as JSON and as a chart. */
@NullMarked
package dev.etx.bench.internal.report;

import org.jspecify.annotations.NullMarked;
