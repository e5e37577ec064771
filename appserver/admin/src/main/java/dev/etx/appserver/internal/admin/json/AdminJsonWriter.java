package dev.etx.appserver.internal.admin.json;

import java.io.ByteArrayOutputStream;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ReflectionUtils;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.ObjectWriteContext;
import tools.jackson.core.json.JsonFactory;
import tools.jackson.core.json.JsonWriteFeature;

/**
 * Writes the admin routes' JSON, whichever Jackson the application has and however it is set up. A
 * record's components are named in snake case, and left out when they are null.
 */
public final class AdminJsonWriter {
  static final int VERSION = 1;

  /** Only ASCII goes out, so a key cannot steer the terminal of someone who uses curl. */
  private static final JsonFactory JSON =
      JsonFactory.builder().enable(JsonWriteFeature.ESCAPE_NON_ASCII).build();

  private record Member(String name, Method accessor) {}

  private static final ClassValue<List<Member>> MEMBERS =
      new ClassValue<>() {
        @Override
        protected List<Member> computeValue(Class<?> type) {
          return Stream.of(type.getRecordComponents()).map(AdminJsonWriter::member).toList();
        }
      };

  private AdminJsonWriter() {}

  public static byte[] write(Object value) {
    var bytes = new ByteArrayOutputStream();
    try (JsonGenerator json = JSON.createGenerator(ObjectWriteContext.empty(), bytes)) {
      write(value, json);
    }
    return bytes.toByteArray();
  }

  private static void write(@Nullable Object value, JsonGenerator json) {
    if (value == null) {
      json.writeNull();
    } else if (value instanceof String || value instanceof UUID) {
      json.writeString(value.toString());
    } else if (value instanceof Long || value instanceof Integer) {
      json.writeNumber(((Number) value).longValue());
    } else if (value instanceof Boolean flag) {
      json.writeBoolean(flag);
    } else if (value instanceof List<?> items) {
      json.writeStartArray();
      items.forEach(item -> write(item, json));
      json.writeEndArray();
    } else if (value instanceof Map<?, ?> entries) {
      json.writeStartObject();
      entries.forEach((name, entry) -> write(entry, json.writeName(name.toString())));
      json.writeEndObject();
    } else if (value instanceof Record) {
      json.writeStartObject();
      for (Member member : MEMBERS.get(value.getClass())) {
        Object content = ReflectionUtils.invokeMethod(member.accessor(), value);
        if (content != null) {
          write(content, json.writeName(member.name()));
        }
      }
      json.writeEndObject();
    } else {
      throw new IllegalStateException("No JSON is defined for " + value.getClass());
    }
  }

  private static Member member(RecordComponent component) {
    Method accessor = component.getAccessor();
    ReflectionUtils.makeAccessible(accessor);
    return new Member(word(component.getName().replaceAll("[A-Z]", "_$0")), accessor);
  }

  /** How a constant, or its name, is spelt. */
  static String word(Object constant) {
    return constant.toString().toLowerCase(Locale.ROOT);
  }
}
