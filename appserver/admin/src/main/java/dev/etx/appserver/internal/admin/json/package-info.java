/**
 * What the admin routes answer. Scripts rely on these records, so within a version a component may
 * be added, but never renamed or removed.
 */
@NullMarked
package dev.etx.appserver.internal.admin.json;

import org.jspecify.annotations.NullMarked;
