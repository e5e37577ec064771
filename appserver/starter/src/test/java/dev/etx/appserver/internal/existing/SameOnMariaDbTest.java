package dev.etx.appserver.internal.existing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.testbed.internal.database.DatabaseKind;
import java.util.function.Function;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("full")
class SameOnMariaDbTest extends SameAsWithoutEtx {
  @Override
  DatabaseKind kind() {
    return DatabaseKind.MARIADB;
  }

  @Test
  void aServiceAfterAReadHasASnapshotOfItsOwn() {
    Function<Shop, Object> handler =
        shop -> {
          shop.services().read(shop::notes);
          with.database.execute("INSERT INTO note VALUES ('meanwhile')");
          return shop.services().call(shop::notes);
        };

    assertThat(assertSame(handler, with, underJta).body()).contains("meanwhile");
  }

  @Test
  void variablesGoBackToWhatTheyWere() {
    Function<Shop, Object> read =
        shop ->
            shop.jdbc()
                .queryForList("SELECT CONNECTION_ID(), @tenant, @@time_zone, @@foreign_key_checks");
    String before = with.run(false, read).body();
    with.run(
        false,
        shop ->
            shop.jdbc()
                .update("SET @tenant = 'a', SESSION time_zone = '+05:00', foreign_key_checks = 0"));

    assertThat(with.run(false, read).body()).isEqualTo(before);
  }
}
