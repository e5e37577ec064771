/** Runs Spring MVC handlers marked {@code @ExactlyOnce} through the gateway. */
@NullMarked
package dev.etx.appserver.internal.http;

import org.jspecify.annotations.NullMarked;
