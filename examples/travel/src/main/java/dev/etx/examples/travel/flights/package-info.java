/** What the airline's database holds. */
@NullMarked
package dev.etx.examples.travel.flights;

import org.jspecify.annotations.NullMarked;
