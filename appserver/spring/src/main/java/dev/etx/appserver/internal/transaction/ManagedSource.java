package dev.etx.appserver.internal.transaction;

import java.util.Set;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.transaction.PlatformTransactionManager;

/**
 * What a transaction manager works on.
 *
 * @param dataSource to which it binds its connection; none for a JTA manager
 * @param pools those behind that data source
 */
public record ManagedSource(
    PlatformTransactionManager manager,
    @Nullable DataSource dataSource,
    Set<? extends EnlistedPool> pools) {}
