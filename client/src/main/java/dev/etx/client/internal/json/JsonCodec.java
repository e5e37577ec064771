package dev.etx.client.internal.json;

import org.jspecify.annotations.Nullable;
import tools.jackson.core.type.TypeReference;
import tools.jackson.databind.json.JsonMapper;

/** Turns objects into JSON and back. Loads no Jackson class until it is used. */
public final class JsonCodec {
  public static final JsonCodec DEFAULT = new JsonCodec(null);

  private final @Nullable JsonMapper chosen;

  public JsonCodec(@Nullable JsonMapper chosen) {
    this.chosen = chosen;
  }

  public byte[] write(Object value) {
    return mapper().writeValueAsBytes(value);
  }

  public <T> T read(byte[] json, Class<T> type) {
    return mapper().readValue(json, type);
  }

  public <T> T read(byte[] json, TypeReference<T> type) {
    return mapper().readValue(json, type);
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
