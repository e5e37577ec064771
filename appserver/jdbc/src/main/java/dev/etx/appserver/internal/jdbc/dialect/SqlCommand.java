package dev.etx.appserver.internal.jdbc.dialect;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** SQL with its parameters, which a dialect may send in one round trip with verbs of its own. */
public record SqlCommand(String text, List<@Nullable Object> parameters) {
  SqlCommand between(String before, String after) {
    return new SqlCommand(before + text + after, parameters);
  }

  /** Never shows the parameters, which hold users' keys and bodies. */
  @Override
  public String toString() {
    return text;
  }
}
