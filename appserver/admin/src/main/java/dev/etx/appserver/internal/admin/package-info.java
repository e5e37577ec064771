/** The dashboard and the admin routes, behind the admin token. */
@NullMarked
package dev.etx.appserver.internal.admin;

import org.jspecify.annotations.NullMarked;
