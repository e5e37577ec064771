/** How each member stands, gathered on demand. */
@NullMarked
package dev.etx.appserver.internal.watch.report;

import org.jspecify.annotations.NullMarked;
