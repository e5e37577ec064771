/**
 * Takes over the application's own data sources and transaction managers, and leaves them their
 * types.
 */
@NullMarked
package dev.etx.appserver.internal.adoption;

import org.jspecify.annotations.NullMarked;
