package dev.etx.cli.internal.recover;

import com.zaxxer.hikari.HikariConfig;
import dev.etx.appserver.internal.jdbc.DatabaseSettings;
import dev.etx.appserver.internal.jdbc.Layout;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;

/** The part of a server's settings that says where its branches are. */
record Cluster(Layout layout, List<DatabaseSettings> databases) {
  record Login(@Nullable String url, @Nullable String username, @Nullable String password) {}

  static Cluster bind(Binder binder) {
    List<DatabaseSettings> databases = new ArrayList<>();
    binder
        .bind("etx.databases", Bindable.mapOf(String.class, Login.class))
        .orElse(Map.of())
        .forEach(
            (name, login) -> databases.add(database(binder, name, "etx.databases." + name, login)));
    if (databases.isEmpty()) {
      Login login = binder.bindOrCreate("spring.datasource", Login.class);
      databases.add(database(binder, "default", "spring.datasource", login));
    }
    List<String> names = databases.stream().map(DatabaseSettings::name).toList();
    String cluster =
        binder
            .bind("etx.cluster", String.class)
            .orElse(binder.bind("spring.application.name", String.class).orElse("application"));
    String home = binder.bind("etx.home", String.class).orElse(names.get(0));
    return new Cluster(new Layout(cluster, names, home, 1, false).asEstablished(), databases);
  }

  private static DatabaseSettings database(Binder binder, String name, String prefix, Login login) {
    if (login.url() == null) {
      throw new IllegalArgumentException(prefix + ".url is not set. Give --config FILE");
    }
    var pool = new HikariConfig();
    pool.setJdbcUrl(login.url());
    pool.setUsername(login.username());
    pool.setPassword(login.password());
    return new DatabaseSettings(
        name, prefix, pool, Duration.ofSeconds(2), Duration.ofSeconds(30), false, true);
  }
}
