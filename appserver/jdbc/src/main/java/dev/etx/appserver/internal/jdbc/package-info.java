/** The protocol's ports over plain JDBC and HikariCP: branches, receipts, marks and fences. */
@NullMarked
package dev.etx.appserver.internal.jdbc;

import org.jspecify.annotations.NullMarked;
