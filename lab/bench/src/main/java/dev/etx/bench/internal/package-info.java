/** The command that measures Etx beside its rivals. */
@NullMarked
package dev.etx.bench.internal;

import org.jspecify.annotations.NullMarked;
