package dev.etx.examples.bank;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.boot.EtxProperties;
import dev.etx.appserver.internal.spi.RegisterMode;
import dev.etx.consensus.internal.transport.PeerSettings;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.ContainerPort;
import io.fabric8.kubernetes.api.model.Probe;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.apps.Deployment;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.api.model.autoscaling.v2.HorizontalPodAutoscaler;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudget;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.boot.autoconfigure.context.LifecycleProperties;

/** What can be checked of the manifests with no cluster. */
class KubernetesTest {
  static List<Manifest> manifests() throws IOException {
    return List.of(
        Manifest.read("consensus.yaml"),
        Manifest.read("etcd.yaml"),
        Manifest.read("replicas.yaml"));
  }

  @ParameterizedTest
  @MethodSource("manifests")
  void everyVariableSetsAPropertyThatEtxHas(Manifest manifest) throws IOException {
    assertThat(new Variables(manifest.environment()).unknown()).isEmpty();
    assertThat(etx(manifest).databases()).containsOnlyKeys("east", "west");
  }

  @ParameterizedTest
  @MethodSource("manifests")
  void secretsAreReferences(Manifest manifest) {
    assertThat(manifest.container().getEnv())
        .filteredOn(variable -> variable.getName().matches(".*(SECRET|TOKEN|PASSWORD)"))
        .isNotEmpty()
        .allMatch(variable -> variable.getValue() == null)
        .allMatch(variable -> variable.getValueFrom().getSecretKeyRef() != null);
  }

  @ParameterizedTest
  @MethodSource("manifests")
  void selectorsAndPortsFindThePods(Manifest manifest) {
    Map<String, String> labels = manifest.pod().getMetadata().getLabels();
    List<String> ports =
        manifest.container().getPorts().stream().map(ContainerPort::getName).toList();

    for (Service service : manifest.all(Service.class)) {
      assertThat(service.getSpec().getSelector()).isEqualTo(labels);
      assertThat(service.getSpec().getPorts())
          .allMatch(port -> ports.contains(port.getTargetPort().getStrVal()));
    }
    assertThat(manifest.only(PodDisruptionBudget.class).getSpec().getSelector().getMatchLabels())
        .isEqualTo(labels);
  }

  @ParameterizedTest
  @MethodSource("manifests")
  void onlyReadinessDependsOnPeersAndDatabases(Manifest manifest) {
    Container bank = manifest.container();

    assertThat(List.of(route(bank.getStartupProbe()), route(bank.getLivenessProbe())))
        .containsOnly("http/actuator/health/liveness");
    assertThat(route(bank.getReadinessProbe())).isEqualTo("http/actuator/health/readiness");
  }

  @ParameterizedTest
  @MethodSource("manifests")
  void gracePeriodOutlastsTheDrain(Manifest manifest) {
    List<String> sleep = manifest.container().getLifecycle().getPreStop().getExec().getCommand();
    long neededSeconds =
        Long.parseLong(sleep.get(1))
            + new LifecycleProperties().getTimeoutPerShutdownPhase().toSeconds()
            + etx(manifest).drainTimeout().toSeconds();

    assertThat(manifest.pod().getSpec().getTerminationGracePeriodSeconds())
        .isGreaterThan(neededSeconds);
  }

  @Test
  void membersAreTheStatefulSetsPodsAndMeetBeforeTheyAreReady() throws IOException {
    Manifest manifest = Manifest.read("consensus.yaml");
    StatefulSet set = manifest.only(StatefulSet.class);
    EtxProperties etx = etx(manifest);
    int port = PeerSettings.parseAddress("etx.bind", etx.bind()).getPort();
    Map<String, InetSocketAddress> pods = new HashMap<>();
    for (int i = 0; i < set.getSpec().getReplicas(); i++) {
      String pod = set.getMetadata().getName() + "-" + i;
      pods.put(
          pod,
          InetSocketAddress.createUnresolved(pod + "." + set.getSpec().getServiceName(), port));
    }

    assertThat(PeerSettings.parseMembers(String.join(",", etx.members()))).isEqualTo(pods);
    assertThat(etx.member()).isEqualTo("metadata.name");
    assertThat(set.getSpec().getSelector().getMatchLabels())
        .isEqualTo(manifest.pod().getMetadata().getLabels());
    assertThat(set.getSpec().getPodManagementPolicy()).isEqualTo("Parallel");
    assertThat(manifest.all(Service.class))
        .filteredOn(each -> each.getMetadata().getName().equals(set.getSpec().getServiceName()))
        .singleElement()
        .returns("None", peers -> peers.getSpec().getClusterIP())
        .returns(true, peers -> peers.getSpec().getPublishNotReadyAddresses());
    int spared = manifest.only(PodDisruptionBudget.class).getSpec().getMaxUnavailable().getIntVal();
    assertThat(pods.size() - spared).isGreaterThan(pods.size() / 2);
  }

  @Test
  void autoscaledServersUseEtcdAndNameNoMembers() throws IOException {
    Manifest manifest = Manifest.read("etcd.yaml");
    Deployment deployment = manifest.only(Deployment.class);
    var target = manifest.only(HorizontalPodAutoscaler.class).getSpec().getScaleTargetRef();
    EtxProperties etx = etx(manifest);

    assertThat(etx.registers()).isEqualTo(RegisterMode.ETCD);
    assertThat(etx.members()).isEmpty();
    assertThat(etx.secret()).isNull();
    assertThat(etx.bind()).isNull();
    assertThat(target.getKind()).isEqualTo(deployment.getKind());
    assertThat(target.getName()).isEqualTo(deployment.getMetadata().getName());
    assertThat(deployment.getSpec().getSelector().getMatchLabels())
        .isEqualTo(manifest.pod().getMetadata().getLabels());
    assertThat(manifest.container().getResources().getRequests()).containsKey("cpu");
  }

  @Test
  void plainReplicasSayNothingOfEachOther() throws IOException {
    Manifest manifest = Manifest.read("replicas.yaml");

    assertThat(manifest.environment().keySet())
        .allMatch(name -> name.matches("ETX_(DATABASES_.*|ADMIN_TOKEN)"));
    assertThat(manifest.container().getPorts()).hasSize(1);
    assertThat(manifest.only(Deployment.class).getSpec().getReplicas()).isGreaterThan(1);
  }

  private static EtxProperties etx(Manifest manifest) {
    return new Variables(manifest.environment()).bind();
  }

  private static String route(Probe probe) {
    return probe.getHttpGet().getPort().getStrVal() + probe.getHttpGet().getPath();
  }
}
