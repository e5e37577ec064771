/** Decorators of the protocol's ports, which turn its steps into events. */
@NullMarked
package dev.etx.appserver.internal.watch.record;

import org.jspecify.annotations.NullMarked;
