/** How commands report results and errors. */
@NullMarked
package dev.etx.cli.internal.output;

import org.jspecify.annotations.NullMarked;
