package dev.etx.client.internal.json;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.Type;

/** JSON by Jackson 2. */
public record Jackson2Codec(ObjectMapper mapper) implements JsonCodec {
  /** Treats dates and unknown members as Jackson 3 does. */
  private static final class Shared {
    static final JsonCodec CODEC =
        new Jackson2Codec(
            new ObjectMapper()
                .findAndRegisterModules()
                .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
                .disable(SerializationFeature.WRITE_DATES_AS_TIMESTAMPS)
                .disable(SerializationFeature.WRITE_DURATIONS_AS_TIMESTAMPS));
  }

  public static JsonCodec of(Object mapper) {
    if (mapper instanceof ObjectMapper jackson2) {
      return new Jackson2Codec(jackson2);
    }
    throw new IllegalArgumentException(
        "jackson2Mapper takes a com.fasterxml.jackson.databind.ObjectMapper, not a %s. For Jackson 3, call jsonMapper."
            .formatted(mapper.getClass().getName()));
  }

  static JsonCodec shared() {
    return Shared.CODEC;
  }

  @Override
  public byte[] write(Object value) {
    try {
      return mapper.writeValueAsBytes(value);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public Object read(byte[] json, Type type) {
    try {
      return mapper.readValue(json, mapper.constructType(type));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
