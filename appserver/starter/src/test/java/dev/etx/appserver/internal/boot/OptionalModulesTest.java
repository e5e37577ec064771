package dev.etx.appserver.internal.boot;

import static dev.etx.appserver.internal.boot.fixture.Servers.EAST;
import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.ETransactions;
import dev.etx.appserver.internal.server.EtxServer;
import dev.etx.testbed.internal.process.Await;
import dev.etx.testbed.internal.process.ChildProcess;
import dev.etx.testbed.internal.process.Programs;
import dev.etx.testbed.internal.process.Workspace;
import java.io.File;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;

/** An application in a process of its own, whose class path lacks what a user has excluded. */
@Tag("full")
class OptionalModulesTest {
  private static final String ADMIN = "etx-admin|/admin/target/";
  private static final String NETTY = "/netty-";

  private final Workspace workspace = Workspace.temporary();

  @AfterEach
  void stop() {
    workspace.close();
  }

  @Test
  void aLoneServerRunsWorkOnceWithoutAdminAndNettyAndWarnsOfItsToken() {
    ChildProcess shop =
        startWithout(ADMIN + "|" + NETTY, "--etx.admin-token=" + Workspace.secret());

    assertThat(shop.awaitExit()).as(shop.output()).isZero();
    assertThat(shop.output()).contains("ran 1 time", "etx.admin-token is set and has no effect");
  }

  @Test
  void membersWithoutNettyAreRefusedByName() {
    String members =
        "a=%1$s:%2$d,b=%1$s:%3$d"
            .formatted(Workspace.HOST, workspace.reservePort(), workspace.reservePort());

    ChildProcess shop =
        startWithout(
            NETTY,
            "--etx.member=a",
            "--etx.members=" + members,
            "--etx.secret=" + Workspace.secret());

    assertThat(shop.awaitExit()).isOne();
    assertThat(shop.output())
        .contains("Stop excluding io.netty:netty-handler")
        .doesNotContain("NoClassDefFoundError");
  }

  @Test
  void etcdWithoutNettyIsRefusedByName() {
    ChildProcess shop = startWithout(NETTY, "--etx.registers=etcd");

    assertThat(shop.awaitExit()).isOne();
    assertThat(shop.output()).contains("etx.registers is etcd, and Netty");
  }

  private ChildProcess startWithout(String excluded, String... settings) {
    List<String> all = List.of(Programs.classPath().split(File.pathSeparator));
    List<String> kept =
        all.stream()
            .filter(
                Pattern.compile(excluded + "|flyway|jpa|hibernate|security").asPredicate().negate())
            .toList();
    assertThat(all).anyMatch(Pattern.compile(excluded).asPredicate());
    List<String> command =
        Programs.java("-cp", String.join(File.pathSeparator, kept), Shop.class.getName());
    command.addAll(List.of(settings));
    return workspace.launch(
        "shop",
        command,
        Map.of(
            "ETX_CLUSTER", "optional-modules",
            "SPRING_MAIN_WEBAPPLICATIONTYPE", "none",
            "SPRING_DATASOURCE_URL", EAST.url(),
            "SPRING_DATASOURCE_USERNAME", EAST.user(),
            "SPRING_DATASOURCE_PASSWORD", EAST.password()));
  }

  @EnableAutoConfiguration
  static class Shop {
    public static void main(String[] args) {
      try (var context = SpringApplication.run(Shop.class, args)) {
        Await.until(
            "the server is ready",
            () -> context.getBean(EtxServer.class).status().orElseThrow().ready());
        var runs = new AtomicInteger();
        context
            .getBean(ETransactions.class)
            .execute(
                "key",
                () -> {
                  runs.incrementAndGet();
                });
        context
            .getBean(ETransactions.class)
            .execute(
                "key",
                () -> {
                  runs.incrementAndGet();
                });
        System.out.println("ran " + runs + " time");
      }
    }
  }
}
