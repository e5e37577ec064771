/** H2, PostgreSQL and MariaDB servers as child processes. */
@NullMarked
package dev.etx.testbed.internal.database;

import org.jspecify.annotations.NullMarked;
