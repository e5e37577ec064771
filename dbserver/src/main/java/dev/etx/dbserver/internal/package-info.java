/** What stands between H2, its clients and the disk. */
@NullMarked
package dev.etx.dbserver.internal;

import org.jspecify.annotations.NullMarked;
