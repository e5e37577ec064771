/** What H2, PostgreSQL and MariaDB each need said to them, and what their errors mean. */
@NullMarked
package dev.etx.appserver.internal.jdbc.dialect;

import org.jspecify.annotations.NullMarked;
