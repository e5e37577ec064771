/** Says whose request it is, and who may see its answer. */
@NullMarked
package dev.etx.appserver.internal.http.caller;

import org.jspecify.annotations.NullMarked;
