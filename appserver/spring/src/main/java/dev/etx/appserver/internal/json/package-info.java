/** Results as JSON, by Jackson 2 or 3. */
@NullMarked
package dev.etx.appserver.internal.json;

import org.jspecify.annotations.NullMarked;
