/** How commands find the servers to ask. */
@NullMarked
package dev.etx.cli.internal.options;

import org.jspecify.annotations.NullMarked;
