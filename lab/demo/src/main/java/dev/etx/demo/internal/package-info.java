/** The commands that need a checkout. */
@NullMarked
package dev.etx.demo.internal;

import org.jspecify.annotations.NullMarked;
