/** The command that runs an H2 server that is safe to commit to. */
@NullMarked
package dev.etx.dbserver;

import org.jspecify.annotations.NullMarked;
