/** What users of write-once registers see: names, values, voters and the ports they run on. */
@NullMarked
package dev.etx.consensus.internal.register;

import org.jspecify.annotations.NullMarked;
