package dev.etx.appserver.internal.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.core.env.MapPropertySource;
import tools.jackson.databind.json.JsonMapper;

class ResultJsonTest {
  record Invoice(String paidBy) {}

  private static final Invoice INVOICE = new Invoice("ann");

  private final GenericApplicationContext context = new GenericApplicationContext();

  @Test
  void jackson3WritesWhenTheApplicationHasBoth() {
    addJackson2();
    addJackson3();

    assertThat(write(start())).isEqualTo("{\"paid-by\":\"ann\"}");
  }

  @Test
  void jackson3WritesEvenIfHttpPrefersJackson2AndEachReadsItsOwn() {
    addJackson2();
    addJackson3();
    Map<String, Object> prefer = Map.of("spring.http.converters.preferred-json-mapper", "jackson2");
    context.getEnvironment().getPropertySources().addFirst(new MapPropertySource("test", prefer));
    ResultJson json = start();

    assertThat(write(json)).isEqualTo("{\"paid-by\":\"ann\"}");
    assertThat(read(json, " {\"paid_by\":\"ann\"}")).isEqualTo(INVOICE);
    assertThat(read(json, "{\"paid-by\":\"ann\"}")).isEqualTo(INVOICE);
  }

  @Test
  void anApplicationOnJackson2StillReadsWhatTheSharedJackson3Stored() {
    addJackson2();
    ResultJson json = start();

    assertThat(write(json)).isEqualTo(" {\"paid_by\":\"ann\"}");
    assertThat(read(json, "{\"paidBy\":\"ann\"}")).isEqualTo(INVOICE);
  }

  @Test
  void anApplicationThatHasMovedToJackson3ReadsWhatJackson2Stored() {
    addJackson3();

    assertThat(read(start(), " {\"paid-by\":\"ann\"}")).isEqualTo(INVOICE);
  }

  @Test
  void jackson2NeedsNoBean() {
    hide("tools.jackson.databind.");
    ResultJson json = start();

    assertThat(write(json)).isEqualTo(" {\"paidBy\":\"ann\"}");
    assertThat(read(json, "{\"paidBy\":\"ann\",\"since\":1}")).isEqualTo(INVOICE);
  }

  @Test
  void noJacksonAtAllIsNamed() {
    hide("jackson.databind.");

    assertThatThrownBy(this::start).hasMessageContaining("neither Jackson 2 nor Jackson 3");
  }

  private void addJackson2() {
    context.registerBean(
        ObjectMapper.class,
        () -> new ObjectMapper().setPropertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE));
  }

  private void addJackson3() {
    var kebabCase = tools.jackson.databind.PropertyNamingStrategies.KEBAB_CASE;
    context.registerBean(
        JsonMapper.class, () -> JsonMapper.builder().propertyNamingStrategy(kebabCase).build());
  }

  private void hide(String packageName) {
    context.setClassLoader(
        new ClassLoader(getClass().getClassLoader()) {
          @Override
          protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
            if (name.contains(packageName)) {
              throw new ClassNotFoundException(name);
            }
            return super.loadClass(name, resolve);
          }
        });
  }

  private ResultJson start() {
    context.refresh();
    return ResultJson.of(context);
  }

  private static String write(ResultJson json) {
    return new String(json.write(INVOICE, Invoice.class), UTF_8);
  }

  private static Object read(ResultJson json, String stored) {
    return json.read(stored.getBytes(UTF_8), Invoice.class);
  }
}
