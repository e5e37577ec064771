/** What is measured, one class for each part of the report. */
@NullMarked
package dev.etx.bench.internal.measure;

import org.jspecify.annotations.NullMarked;
