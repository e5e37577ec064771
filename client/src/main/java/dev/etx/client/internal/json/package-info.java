/** The only code that needs Jackson at run time. */
@NullMarked
package dev.etx.client.internal.json;

import org.jspecify.annotations.NullMarked;
