/** What the hotels' database holds. */
@NullMarked
package dev.etx.examples.travel.hotels;

import org.jspecify.annotations.NullMarked;
