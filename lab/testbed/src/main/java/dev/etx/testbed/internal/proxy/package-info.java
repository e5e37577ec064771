/** Loopback TCP proxies that cut, stall or hold up traffic. */
@NullMarked
package dev.etx.testbed.internal.proxy;

import org.jspecify.annotations.NullMarked;
