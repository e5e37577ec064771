package dev.etx.appserver.internal.existing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.testbed.internal.database.DatabaseKind;
import dev.etx.testbed.internal.database.DatabaseServer;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("full")
class SecondLevelCacheTest {
  @Test
  void neitherTheRequestNorALaterOneGetsWhatAnotherThreadCachedMeanwhile() {
    List<String> cached =
        List.of(
            "spring.jpa.properties.hibernate.cache.region.factory_class=jcache",
            "spring.jpa.properties.hibernate.javax.cache.missing_cache_strategy=create",
            "spring.jpa.properties.hibernate.classcache."
                + Customer.class.getName()
                + "=read-write,customers");
    try (DatabaseServer server = DatabaseKind.H2.start("shop");
        var app =
            new ShopApplication(
                ShopApplication.withTables(server), ShopApplication.Mode.ONE_DATABASE, cached)) {
      var outcome =
          app.run(
              false,
              shop -> {
                shop.services()
                    .run(
                        () ->
                            shop.entities()
                                .createQuery("UPDATE Customer SET name = 'bulk' WHERE id = 1")
                                .executeUpdate());
                CompletableFuture.supplyAsync(() -> shop.load(1)).join();
                boolean isCached =
                    shop.entities()
                        .getEntityManagerFactory()
                        .getCache()
                        .contains(Customer.class, 1);
                return isCached + " " + shop.load(1).name;
              });

      assertThat(outcome.body()).isEqualTo("true bulk");
      assertThat(app.context.getBean(Shop.class).load(1).name).isEqualTo("bulk");
    }
  }
}
