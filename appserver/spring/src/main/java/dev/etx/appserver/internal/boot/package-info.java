/** Spring Boot's side of Etx: properties, beans, start-up errors, health, logs and metrics. */
@NullMarked
package dev.etx.appserver.internal.boot;

import org.jspecify.annotations.NullMarked;
