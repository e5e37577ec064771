/** What attempts need of JPA and of Hibernate. */
@NullMarked
package dev.etx.appserver.internal.transaction.jpa;

import org.jspecify.annotations.NullMarked;
