/** An incarnation's connection pools, their slots, and the threads that run SQL. */
@NullMarked
package dev.etx.appserver.internal.pool;

import org.jspecify.annotations.NullMarked;
