/** Joins Spring's transactions, data sources and JPA to attempts and to plain transactions. */
@NullMarked
package dev.etx.appserver.internal.transaction;

import org.jspecify.annotations.NullMarked;
