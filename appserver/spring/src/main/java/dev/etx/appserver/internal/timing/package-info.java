/** Times the phases of a request, as Micrometer observations. */
@NullMarked
package dev.etx.appserver.internal.timing;

import org.jspecify.annotations.NullMarked;
