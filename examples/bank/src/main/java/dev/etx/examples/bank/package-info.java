/** A bank whose accounts live in two databases. */
@NullMarked
package dev.etx.examples.bank;

import org.jspecify.annotations.NullMarked;
