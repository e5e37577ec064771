/** A travel agency that books a flight and a hotel together, or neither. */
@NullMarked
package dev.etx.examples.travel;

import org.jspecify.annotations.NullMarked;
