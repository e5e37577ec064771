package dev.etx.examples.travel;

import dev.etx.examples.travel.flights.Flight;
import dev.etx.examples.travel.hotels.Hotel;
import javax.sql.DataSource;
import org.flywaydb.core.Flyway;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.boot.jpa.EntityManagerFactoryBuilder;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.data.jpa.repository.config.EnableJpaRepositories;
import org.springframework.orm.jpa.LocalContainerEntityManagerFactoryBean;

/** Migrations, entities and repositories for each database. Etx supplies the data sources. */
@Configuration(proxyBeanMethods = false)
class Persistence {
  @Configuration(proxyBeanMethods = false)
  @EnableJpaRepositories(basePackageClasses = Flight.class, entityManagerFactoryRef = "flightUnit")
  static class OfFlights {
    @Bean
    LocalContainerEntityManagerFactoryBean flightUnit(
        EntityManagerFactoryBuilder builder, @Qualifier("airline") DataSource database) {
      return migrated(builder, database, "airline", Flight.class);
    }
  }

  @Configuration(proxyBeanMethods = false)
  @EnableJpaRepositories(basePackageClasses = Hotel.class, entityManagerFactoryRef = "hotelUnit")
  static class OfHotels {
    @Bean
    LocalContainerEntityManagerFactoryBean hotelUnit(
        EntityManagerFactoryBuilder builder, @Qualifier("lodging") DataSource database) {
      return migrated(builder, database, "lodging", Hotel.class);
    }
  }

  private static LocalContainerEntityManagerFactoryBean migrated(
      EntityManagerFactoryBuilder builder, DataSource database, String name, Class<?> entity) {
    Flyway.configure().dataSource(database).locations("db/" + name).load().migrate();
    return builder.dataSource(database).packages(entity).persistenceUnit(name).build();
  }
}
