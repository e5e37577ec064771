/** H2, PostgreSQL, MariaDB and MySQL servers as child processes. */
@NullMarked
package dev.etx.testbed.internal.database;

import org.jspecify.annotations.NullMarked;
