package dev.etx.verification.internal.simulation.check;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.Request;
import dev.etx.appserver.internal.protocol.ProtocolNode;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Searches a node's fields, so that a table which leaks is found without having to be named. */
public final class LeakFinder {
  private static final ClassValue<List<Field>> FIELDS =
      new ClassValue<>() {
        @Override
        protected List<Field> computeValue(Class<?> type) {
          if (!type.getPackageName().equals(ProtocolNode.class.getPackageName())) {
            return List.of();
          }
          List<Field> fields =
              Arrays.stream(type.getDeclaredFields())
                  .filter(field -> !Modifier.isStatic(field.getModifiers()))
                  .toList();
          fields.forEach(field -> field.setAccessible(true));
          return fields;
        }
      };

  private final Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
  private final List<String> found = new ArrayList<>();

  private LeakFinder() {}

  /** The attempts and requests that the node still refers to, each with the field that does. */
  public static List<String> of(ProtocolNode node) {
    var memory = new LeakFinder();
    memory.search(node, "node");
    return memory.found;
  }

  private void search(@Nullable Object object, String field) {
    if (object instanceof Attempt || object instanceof Request) {
      found.add(object + " in " + field);
    } else if (object instanceof Collection<?> elements) {
      elements.forEach(element -> search(element, field));
    } else if (object instanceof Map<?, ?> map) {
      search(map.keySet(), field);
      search(map.values(), field);
    } else if (object != null && seen.add(object)) {
      for (Field inner : FIELDS.get(object.getClass())) {
        try {
          search(inner.get(object), inner.getName());
        } catch (IllegalAccessException e) {
          throw new IllegalStateException(e);
        }
      }
    }
  }
}
