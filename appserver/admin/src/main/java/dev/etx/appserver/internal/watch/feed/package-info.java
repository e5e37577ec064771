/** Each server's events, and their merging into one causal order. */
@NullMarked
package dev.etx.appserver.internal.watch.feed;

import org.jspecify.annotations.NullMarked;
