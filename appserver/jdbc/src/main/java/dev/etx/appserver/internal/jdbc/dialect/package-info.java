/** What each database needs said to it, and what its errors mean. */
@NullMarked
package dev.etx.appserver.internal.jdbc.dialect;

import org.jspecify.annotations.NullMarked;
