package dev.etx.client;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static dev.etx.client.ScriptedServers.committed;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class DependenciesTest {
  private static final JavaClasses SDK =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("dev.etx.client");

  @RegisterExtension final ScriptedServers servers = new ScriptedServers();

  @Test
  void theClientUsesNoSpringAndNoServerCode() {
    classes()
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage("dev.etx.client..", "java..", "tools.jackson..", "org.jspecify..")
        .check(SDK);
  }

  @Test
  void theRetryLogicHasNoIoThreadOrClock() {
    noClasses()
        .that()
        .resideInAPackage("..retry")
        .should()
        .dependOnClassesThat()
        .haveNameMatching(
            "java\\.(net|io|nio|time|util\\.concurrent)\\..*|java\\.lang\\.(System|Thread)|java\\.util\\.(Random|Timer|UUID)|.*\\.http\\..*")
        .check(SDK);
  }

  @Test
  @SuppressWarnings("unchecked")
  void textBodiesNeedNothingButTheJdk() throws Exception {
    URL[] path = {location(EtxClient.class), location(WithoutJackson.class)};
    try (var bare = new URLClassLoader(path, ClassLoader.getPlatformClassLoader())) {
      Object user = bare.loadClass(WithoutJackson.class.getName()).getConstructor().newInstance();

      String told = ((UnaryOperator<String>) user).apply(servers.start(1, committed("ok"))[0]);

      assertThat(told).startsWith("ok; Typed JSON needs Jackson 3");
    }
  }

  private static URL location(Class<?> type) {
    return type.getProtectionDomain().getCodeSource().getLocation();
  }

  public static final class WithoutJackson implements UnaryOperator<String> {
    @Override
    public String apply(String url) {
      EtxResponse response = EtxClient.of(url).issue(EtxRequest.post("/pay").json("{}"));
      try {
        return response.json(String.class);
      } catch (IllegalStateException e) {
        return response.text() + "; " + e.getMessage();
      }
    }
  }
}
