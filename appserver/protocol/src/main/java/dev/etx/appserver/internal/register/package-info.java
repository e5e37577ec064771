/**
 * Write-once registers and a failure detector, as the protocol uses them. Backends implement them.
 */
@NullMarked
package dev.etx.appserver.internal.register;

import org.jspecify.annotations.NullMarked;
