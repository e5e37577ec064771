package dev.etx.appserver.internal.boot;

import static dev.etx.appserver.internal.boot.DataSourcesTest.RUNNER;
import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.boot.fixture.Servers;
import dev.etx.testbed.internal.process.Workspace;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import javax.sql.DataSource;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.boot.diagnostics.FailureAnalysis;
import org.springframework.boot.diagnostics.FailureAnalyzer;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.core.io.ClassPathResource;
import org.springframework.core.io.support.SpringFactoriesLoader;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;

class BadConfigurationTest {
  @AutoClose private static final Workspace WORKSPACE = Workspace.temporary();
  private static final String[] ADDRESSES = {
    "first=" + Workspace.HOST + ":" + WORKSPACE.reservePort(),
    "second=" + Workspace.HOST + ":" + WORKSPACE.reservePort()
  };
  private static final String TWO =
      "etx.databases.a.url=jdbc:h2:mem:a etx.databases.b.url=jdbc:h2:mem:b ";
  private static final String PEERS = "etx.members=a=${first},b=${second} ";

  @ParameterizedTest(name = "{1}")
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        TWO + "| etx.home is not set",
        TWO + "etx.home=c | etx.home is 'c'",
        TWO + "etx.home=a spring.datasource.url=jdbc:h2:mem:c | spring.datasource.url and",
        "etx.databases.a.username=me | etx.databases.a.url is not set",
        "etx.databases.a.url=jdbc:nothing:a | etx.databases.a.url",
        "etx.databases.1st.url=jdbc:h2:mem:a | etx.databases has a database called '1st'",
        PEERS + "etx.secret=s | etx.member is not set",
        PEERS + "etx.secret=s etx.member=c | etx.member is 'c'",
        PEERS + "etx.member=a | etx.secret is not set",
        PEERS + "etx.member=a etx.secret=s etx.bind=7101 | etx.bind",
        PEERS + "etx.member=a etx.secret=s etx.ssl-bundle=none | etx.ssl-bundle is 'none'",
        PEERS + "etx.member=a etx.secret=s etx.next-members=c | etx.next-members has the entry",
        PEERS + "etx.member=a etx.secret=s etx.next-members=c=${first} | etx.next-members has c=",
        "etx.next-members=a=${first} | etx.next-members is set, and etx.members is not",
        "etx.members=a=localhost | etx.members has the address",
        "etx.members=a=${first},a=${second} | etx.members has 'a' twice",
        "etx.retention=24 | etx.retention is out of range",
        "etx.attempt-timeout=0s | etx.attempt-timeout must be between",
        "etx.retention=1h etx.attempt-timeout=31m | etx.attempt-timeout must be between",
        "etx.assume-durable=true | etx.assume-durable is [true]",
        "etx.wait-timeout=-1s | etx.wait-timeout is out of range",
        "etx.failure-timeout=50ms | etx.failure-timeout is out of range",
        "etx.lock-timeout=1m | etx.network-timeout is no longer than etx.lock-timeout",
        "etx.max-requests=0 | etx.max-requests is 0"
      })
  void aBadPropertyStopsTheStartAndIsNamed(String properties, String problem) {
    assertRefused(RUNNER.withPropertyValues(properties.split(" ")), problem);
  }

  @Test
  void aWrongPasswordIsNamedAndNotShown() {
    assertRefused(
        RUNNER.withPropertyValues(
            "spring.datasource.url=" + Servers.EAST.url(),
            "spring.datasource.username=" + Servers.EAST.user(),
            "spring.datasource.password=hunter2"),
        "spring.datasource.password");
  }

  @Test
  void aPeerPortInUseIsNamed() throws IOException {
    try (var taken = new ServerSocket(0, 1, InetAddress.getByName(Workspace.HOST))) {
      assertRefused(
          RUNNER.withPropertyValues(
              "etx.members=a=${first},b=${second}",
              "etx.member=a",
              "etx.require-durability=false",
              "etx.secret=hunter2",
              "etx.bind=127.0.0.1:" + taken.getLocalPort()),
          "etx.bind");
    }
  }

  @Test
  void aDataSourceThatCannotBeAdoptedIsNamed() {
    assertRefused(
        RUNNER.withBean(
            "dataSource",
            DataSource.class,
            () -> new SingleConnectionDataSource("jdbc:h2:mem:own", true)),
        "DataSource bean 'dataSource' is a org.springframework.jdbc.datasource.SingleConnectionDataSource");
    assertRefused(
        RUNNER.withInitializer(
            context ->
                context
                    .getBeanFactory()
                    .registerSingleton("early", new DriverManagerDataSource("jdbc:h2:mem:own"))),
        "DataSource bean 'early' was registered as a finished object");
  }

  @Test
  void theSingleTransactionNeedsEtxsManager() {
    assertRefused(
        RUNNER
            .withPropertyValues("etx.single-transaction=true")
            .withBean("own", DataSourceTransactionManager.class),
        "the application has its own, 'own'");
  }

  @Test
  void aBeanWithADatabasesNameIsNamedWhicheverComesFirst() {
    var orders = RUNNER.withPropertyValues("etx.databases.orders.url=jdbc:h2:mem:orders");
    assertRefused(orders.withBean("orders", Object.class), "etx.databases.orders");
    assertRefused(
        orders.withInitializer(
            context -> context.addBeanFactoryPostProcessor(this::registerOrders)),
        "etx.databases.orders");
  }

  private void registerOrders(BeanFactory beans) {
    ((BeanDefinitionRegistry) beans).registerBeanDefinition("orders", new RootBeanDefinition());
  }

  @Test
  void bootFindsTheAnalyzerAndEditorsFindTheProperties() throws IOException {
    assertThat(
            SpringFactoriesLoader.forDefaultResourceLocation()
                .load(FailureAnalyzer.class, (type, name, failure) -> {}))
        .hasAtLeastOneElementOfType(StartFailureAnalyzer.class);
    assertThat(
            new ClassPathResource("META-INF/spring-configuration-metadata.json")
                .getContentAsString(StandardCharsets.UTF_8))
        .contains("\"etx.retention\"", "How long a key is remembered.");
  }

  private static void assertRefused(ApplicationContextRunner runner, String problem) {
    runner
        .withPropertyValues(ADDRESSES)
        .run(
            context -> {
              assertThat(context).hasFailed();
              FailureAnalysis analysis =
                  new StartFailureAnalyzer().analyze(context.getStartupFailure());
              assertThat(analysis).as("analysis of %s", context.getStartupFailure()).isNotNull();
              assertThat(analysis.getAction()).isNotBlank();
              assertThat(analysis.getDescription() + analysis.getAction())
                  .contains(problem)
                  .doesNotContain("hunter2");
            });
  }
}
