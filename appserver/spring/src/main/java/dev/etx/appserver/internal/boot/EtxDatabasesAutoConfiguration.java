package dev.etx.appserver.internal.boot;

import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.DataSourceProperties;
import org.springframework.context.annotation.Import;

/** The data sources of etx.databases, which the application needs even with Etx switched off. */
@AutoConfiguration(
    before = DataSourceAutoConfiguration.class,
    beforeName = {
      "org.springframework.boot.jdbc.autoconfigure.XADataSourceAutoConfiguration",
      "org.springframework.boot.jdbc.test.autoconfigure.TestDatabaseAutoConfiguration"
    })
@EnableConfigurationProperties(DataSourceProperties.class)
@Import(DatabaseBeans.class)
public class EtxDatabasesAutoConfiguration {}
