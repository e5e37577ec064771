/** The protocol's words as values: requests, attempts, receipts and results. */
@NullMarked
package dev.etx.appserver.internal.model;

import org.jspecify.annotations.NullMarked;
