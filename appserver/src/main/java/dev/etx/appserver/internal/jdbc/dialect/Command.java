package dev.etx.appserver.internal.jdbc.dialect;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** SQL with its parameters, which a dialect may send in one round trip with verbs of its own. */
public record Command(String text, List<@Nullable Object> parameters) {
  Command between(String before, String after) {
    return new Command(before + text + after, parameters);
  }

  /** Never shows the parameters, which hold users' keys and bodies. */
  @Override
  public String toString() {
    return text;
  }
}
