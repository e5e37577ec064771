/** Reads a request's key and body once, and shows the body afresh to each attempt. */
@NullMarked
package dev.etx.appserver.internal.http.request;

import org.jspecify.annotations.NullMarked;
