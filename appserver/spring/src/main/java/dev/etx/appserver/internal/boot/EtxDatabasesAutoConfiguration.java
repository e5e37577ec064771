package dev.etx.appserver.internal.boot;

import static dev.etx.appserver.internal.boot.BootClasses.JDBC_3;
import static dev.etx.appserver.internal.boot.BootClasses.JDBC_4;

import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Import;

/** The data sources of etx.databases, which the application needs even with Etx switched off. */
@AutoConfiguration(
    beforeName = {
      JDBC_3 + "DataSourceAutoConfiguration",
      JDBC_4 + "DataSourceAutoConfiguration",
      JDBC_3 + "XADataSourceAutoConfiguration",
      JDBC_4 + "XADataSourceAutoConfiguration",
      "org.springframework.boot.test.autoconfigure.jdbc.TestDatabaseAutoConfiguration",
      "org.springframework.boot.jdbc.test.autoconfigure.TestDatabaseAutoConfiguration"
    })
@EnableConfigurationProperties
@Import(DatabaseBeans.class)
public class EtxDatabasesAutoConfiguration {}
