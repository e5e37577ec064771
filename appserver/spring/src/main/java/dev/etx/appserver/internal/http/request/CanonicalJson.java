package dev.etx.appserver.internal.http.request;

import dev.etx.appserver.internal.register.Bytes;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.ObjectReadContext;
import tools.jackson.core.json.JsonFactory;

/**
 * Digests a JSON document so that spacing, escapes and the order of members do not count. Numbers
 * count as they are spelled, and members of one name keep their order: a handler can tell those
 * apart.
 */
final class CanonicalJson {
  private static final JsonFactory JSON =
      JsonFactory.builder().disable(JsonFactory.Feature.CANONICALIZE_PROPERTY_NAMES).build();

  private record Member(String name, Bytes digest) {}

  private CanonicalJson() {}

  /** Null unless the text is exactly one JSON value, within the parser's limits on depth. */
  static byte @Nullable [] digest(String text) {
    try (JsonParser parser = JSON.createParser(ObjectReadContext.empty(), text)) {
      if (parser.nextToken() == null) {
        return null;
      }
      var value = new RequestFingerprint();
      addValue(parser, value);
      return parser.nextToken() == null ? value.finish() : null;
    } catch (JacksonException notJson) {
      return null;
    }
  }

  private static void addValue(JsonParser parser, RequestFingerprint into) {
    switch (parser.currentToken()) {
      case START_OBJECT -> addObject(parser, into);
      case START_ARRAY -> {
        into.add('[');
        while (parser.nextToken() != JsonToken.END_ARRAY) {
          addValue(parser, into);
        }
        into.add(']');
      }
      case VALUE_STRING -> into.add('"').add(parser.getString());
      default -> into.add('=').add(parser.getString());
    }
  }

  private static void addObject(JsonParser parser, RequestFingerprint into) {
    List<Member> members = new ArrayList<>();
    var value = new RequestFingerprint();
    while (parser.nextToken() != JsonToken.END_OBJECT) {
      String name = parser.currentName();
      parser.nextToken();
      addValue(parser, value);
      members.add(new Member(name, Bytes.of(value.finish())));
    }
    members.sort(Comparator.comparing(Member::name));
    into.add('{').add(members.size());
    members.forEach(member -> into.add(member.name()).add(member.digest().toArray()));
  }
}
