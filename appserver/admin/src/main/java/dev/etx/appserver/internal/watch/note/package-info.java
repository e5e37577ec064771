/** The notes in which servers ask and tell each other what they see. */
@NullMarked
package dev.etx.appserver.internal.watch.note;

import org.jspecify.annotations.NullMarked;
