/** The demo: transfers while servers are killed, and then an audit. */
@NullMarked
package dev.etx.demo.internal.transfers;

import org.jspecify.annotations.NullMarked;
