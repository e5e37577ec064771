/** The SDK from a shell: send, outcome and cancel. */
@NullMarked
package dev.etx.cli.internal.request;

import org.jspecify.annotations.NullMarked;
