package dev.etx.client;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static dev.etx.client.ScriptedServers.committed;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.List;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import tools.jackson.core.type.TypeReference;
import tools.jackson.databind.json.JsonMapper;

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
        .resideInAnyPackage(
            "dev.etx.client..",
            "java..",
            "tools.jackson..",
            "com.fasterxml.jackson..",
            "org.jspecify..")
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

      assertThat(told).startsWith("ok; Typed JSON needs Jackson 3 or 2");
    }
  }

  @Test
  @SuppressWarnings("unchecked")
  void typedBodiesWorkOnJackson2Alone() throws Exception {
    URL[] path = {
      location(EtxClient.class),
      location(OnJackson2.class),
      location(TypeReference.class),
      location(ObjectMapper.class),
      location(JsonParser.class),
      location(JsonProperty.class)
    };
    try (var loader = new URLClassLoader(path, ClassLoader.getPlatformClassLoader())) {
      Object user = loader.loadClass(OnJackson2.class.getName()).getConstructor().newInstance();
      String url = servers.start(1, committed("[{\"cents\":5,\"paid_by\":\"ann\"}]"))[0];

      assertThat(((UnaryOperator<String>) user).apply(url))
          .isEqualTo("[Payment[cents=5, paidBy=null]] Payment[cents=5, paidBy=ann]");
    }
  }

  @Test
  void aJackson3MapperIsNotTakenForJackson2s() {
    assertThatIllegalArgumentException()
        .isThrownBy(
            () -> EtxClient.builder("http://127.0.0.1:1").jackson2Mapper(JsonMapper.shared()))
        .withMessageContaining("call jsonMapper");
  }

  public record Payment(long cents, String paidBy) {}

  public static final class OnJackson2 implements UnaryOperator<String> {
    @Override
    public String apply(String url) {
      EtxRequest request = EtxRequest.post("/pay").json(new Payment(5, "ann"));
      var snakeCase =
          new ObjectMapper().setPropertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE);
      EtxClient own = EtxClient.builder(url).jackson2Mapper(snakeCase).build();
      return EtxClient.of(url).issue(request).json(new TypeReference<List<Payment>>() {})
          + " "
          + own.issue(request).json(Payment[].class)[0];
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
