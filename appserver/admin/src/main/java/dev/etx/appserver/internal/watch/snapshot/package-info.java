/** Consistent cuts of a running cluster. */
@NullMarked
package dev.etx.appserver.internal.watch.snapshot;

import org.jspecify.annotations.NullMarked;
