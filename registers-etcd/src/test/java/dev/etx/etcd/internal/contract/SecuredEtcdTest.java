package dev.etx.etcd.internal.contract;

import static dev.etx.etcd.internal.contract.Server.eventually;
import static dev.etx.etcd.internal.contract.Server.text;
import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.etcd.internal.boot.Applications;
import dev.etx.testbed.internal.etcd.EtcdCluster;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** An etcd that wants TLS, a client certificate and a password. */
@Tag("full")
class SecuredEtcdTest {
  private static EtcdCluster etcd;
  private static EtcdCluster.Login login;

  @BeforeAll
  static void startEtcd() {
    etcd = EtcdCluster.builder().nodes(1).tls().start();
    login = etcd.requireLogin("/etx/");
  }

  @AfterAll
  static void stopEtcd() {
    etcd.close();
  }

  private static Server server(String... overrides) {
    String pem = "spring.ssl.bundle.pem.etcd.";
    return new Server(
        Applications.backend(
            Applications.onEtcd(etcd.endpoints())
                .withPropertyValues(
                    pem + "keystore.certificate=file:" + etcd.certificate().pem(),
                    pem + "keystore.private-key=file:" + etcd.certificate().key(),
                    pem + "truststore.certificate=file:" + etcd.certificate().pem(),
                    "etx.etcd.ssl-bundle=etcd",
                    "etx.etcd.lease=20s",
                    "etx.etcd.username=" + login.user(),
                    "etx.etcd.password=" + login.password())
                .withPropertyValues(overrides)));
  }

  @Test
  void logsInAgainWhenItsTokenIsNoLongerGood() {
    try (Server a = server();
        Server b = server()) {
      Server.awaitEachOther(List.of(a, b));

      // A change of password ends the user's tokens, as their expiry would.
      etcd.call("auth/user/changepw", Map.of("name", login.user(), "password", login.password()));

      assertThat(a.write(a.issue(), "commit").join()).contains(text("commit"));
      a.tellUntilHeard(b, text("hello"));
      assertThat(a.loss()).isEmpty();
    }
  }

  @Test
  void wrongPasswordIsExplainedAndNotShown() {
    assertThat(complaint("etx.etcd.username", "etx.etcd.password=not-this-one"))
        .doesNotContain("not-this-one");
  }

  @Test
  void prefixOutsideTheUsersRightsIsExplained() {
    assertThat(complaint("etx.etcd.prefix", "etx.etcd.prefix=/other/"))
        .contains("permission denied");
  }

  @Test
  void certificateThatNobodyVouchesForIsRefused() {
    assertThat(complaint("etx.etcd.ssl-bundle", "etx.etcd.ssl-bundle=")).contains("PKIX");
  }

  private static String complaint(String fix, String mistake) {
    try (Server server = server(mistake)) {
      var words = new ArrayList<String>();
      eventually(
          "a complaint that names " + fix,
          () ->
              words.addAll(server.links().values().stream().filter(w -> w.contains(fix)).toList()));
      assertThat(server.<Boolean>ask(m -> m.detector().hasMajority())).isFalse();
      return words.get(0);
    }
  }
}
