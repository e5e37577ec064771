/** What members say to each other. */
@NullMarked
package dev.etx.consensus.internal.message;

import org.jspecify.annotations.NullMarked;
