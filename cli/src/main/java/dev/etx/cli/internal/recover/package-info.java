/** Settling branches in doubt with no server running. */
@NullMarked
package dev.etx.cli.internal.recover;

import org.jspecify.annotations.NullMarked;
