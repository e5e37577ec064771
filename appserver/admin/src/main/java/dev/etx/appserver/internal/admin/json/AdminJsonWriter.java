package dev.etx.appserver.internal.admin.json;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.Locale;
import tools.jackson.core.json.JsonWriteFeature;
import tools.jackson.databind.PropertyNamingStrategies;
import tools.jackson.databind.json.JsonMapper;

/** Writes the admin routes' JSON, whatever the application has set on its own mapper. */
public final class AdminJsonWriter {
  static final int VERSION = 1;

  /** Only ASCII goes out, so a key cannot steer the terminal of someone who uses curl. */
  private static final JsonMapper MAPPER =
      JsonMapper.builder()
          .propertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
          .changeDefaultPropertyInclusion(
              usual -> usual.withValueInclusion(JsonInclude.Include.NON_NULL))
          .enable(JsonWriteFeature.ESCAPE_NON_ASCII)
          .build();

  private AdminJsonWriter() {}

  public static byte[] write(Object value) {
    return MAPPER.writeValueAsBytes(value);
  }

  /** How a constant, or its name, is spelt. */
  static String word(Object constant) {
    return constant.toString().toLowerCase(Locale.ROOT);
  }
}
