package dev.etx.etcd.internal.boot;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.server.ServerSettings;
import dev.etx.appserver.internal.spi.RegisterBackend;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EtcdConfigurationTest {
  private static final String ENDPOINT = "http://127.0.0.1:2379";

  @Test
  void needsNoMemberNameListOrPort() {
    Applications.onEtcd(ENDPOINT)
        .run(
            context -> {
              ServerSettings host = context.getBean(ServerSettings.class);
              assertThat(context).hasSingleBean(EtcdBackend.class);
              assertThat(host.peers()).isNull();
              assertThat(host.member()).endsWith("-" + ProcessHandle.current().pid());
            });
  }

  @Test
  void staysOutOfConsensusMode() {
    Applications.onEtcd("")
        .withPropertyValues("etx.registers=consensus")
        .run(context -> assertThat(context).hasNotFailed().doesNotHaveBean(RegisterBackend.class));
  }

  @Test
  void missingModuleIsNamed() {
    Applications.withoutModule()
        .withPropertyValues("etx.registers=etcd")
        .run(
            context -> assertThat(context).getFailure().hasMessageContaining("etx-registers-etcd"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          etx.etcd.endpoints=                                      | endpoints is not set
          etx.etcd.endpoints=127.0.0.1:2379                        | just a scheme, a host and a port
          etx.etcd.endpoints=http://127.0.0.1:99999                | just a scheme, a host and a port
          etx.etcd.endpoints=http://etx:hunter2@127.0.0.1:2379     | etx.etcd.username
          etx.etcd.endpoints=http://127.0.0.1,https://127.0.0.2    | mixes http and https
          etx.etcd.lease=5                                         | with its unit
          etx.etcd.lease=2500ms                                    | whole seconds
          etx.etcd.prefix=/etx                                     | end in a slash
          etx.etcd.password=hunter2                                | Set both, or neither
          etx.etcd.ssl-bundle=etcd                                 | are plain http
          etx.etcd.leese=5s                                        | etx.etcd.leese
          etx.members=a=127.0.0.1:7101                             | these are set: etx.members
          etx.secret=hunter2                                       | these are set: etx.secret
          etx.member=two words                                     | etx.member is not a name
          etx.registers=consensus                                  | Set etx.registers=etcd
          """)
  void mistakeStopsTheStartAndIsExplained(String property, String explanation) {
    Applications.onEtcd(ENDPOINT)
        .withPropertyValues(property)
        .run(
            context ->
                assertThat(context)
                    .getFailure()
                    .rootCause()
                    .hasMessageContaining(explanation)
                    .hasMessageNotContaining("hunter2"));
  }
}
