package dev.etx.client.internal.json;

import java.lang.reflect.Type;
import tools.jackson.databind.json.JsonMapper;

/** JSON by Jackson 3. */
public record Jackson3Codec(JsonMapper mapper) implements JsonCodec {
  static JsonCodec shared() {
    return new Jackson3Codec(JsonMapper.shared());
  }

  @Override
  public byte[] write(Object value) {
    return mapper.writeValueAsBytes(value);
  }

  @Override
  public Object read(byte[] json, Type type) {
    return mapper.readValue(json, mapper.constructType(type));
  }
}
