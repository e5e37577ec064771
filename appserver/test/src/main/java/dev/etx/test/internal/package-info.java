/** What stands behind the test annotation. */
@NullMarked
package dev.etx.test.internal;

import org.jspecify.annotations.NullMarked;
