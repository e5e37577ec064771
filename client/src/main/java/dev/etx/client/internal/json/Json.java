package dev.etx.client.internal.json;

import java.lang.reflect.Type;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.json.JsonMapper;

/** Turns objects into JSON and back. Loads no Jackson class until it is used. */
public final class Json {
  public static final Json DEFAULT = new Json(null);

  private final @Nullable JsonMapper chosen;

  public Json(@Nullable JsonMapper chosen) {
    this.chosen = chosen;
  }

  public byte[] write(Object value) {
    return mapper().writeValueAsBytes(value);
  }

  public <T> T read(byte[] json, Type type) {
    JsonMapper mapper = mapper();
    return mapper.readValue(json, mapper.constructType(type));
  }

  private JsonMapper mapper() {
    try {
      return chosen != null ? chosen : JsonMapper.shared();
    } catch (NoClassDefFoundError e) {
      throw new IllegalStateException(
          "Typed JSON needs Jackson 3. Add tools.jackson.core:jackson-databind, or use text.", e);
    }
  }
}
