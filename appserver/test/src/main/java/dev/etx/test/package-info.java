/** Support for testing an application's own exactly-once handlers. */
@NullMarked
package dev.etx.test;

import org.jspecify.annotations.NullMarked;
