/** The connection that a handler gets: it can do its work, but not end its branch. */
@NullMarked
package dev.etx.appserver.internal.jdbc.guard;

import org.jspecify.annotations.NullMarked;
