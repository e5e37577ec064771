/** Admits requests: their limit, their ids and their home databases. */
@NullMarked
package dev.etx.appserver.internal.gateway;

import org.jspecify.annotations.NullMarked;
