/** The etx command and its list of subcommands. */
@NullMarked
package dev.etx.cli.internal;

import org.jspecify.annotations.NullMarked;
