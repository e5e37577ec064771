/** Runs the retry logic on real threads, real time and HTTP. */
@NullMarked
package dev.etx.client.internal.http;

import org.jspecify.annotations.NullMarked;
