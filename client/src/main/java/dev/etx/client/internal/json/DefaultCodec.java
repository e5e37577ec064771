package dev.etx.client.internal.json;

import java.lang.reflect.Type;

/** Jackson 3 if it is on the class path, and otherwise Jackson 2. */
final class DefaultCodec implements JsonCodec {
  private final boolean hasJackson3 = isPresent("tools.jackson.databind.json.JsonMapper");

  @Override
  public byte[] write(Object value) {
    return found().write(value);
  }

  @Override
  public Object read(byte[] json, Type type) {
    return found().read(json, type);
  }

  private JsonCodec found() {
    try {
      return hasJackson3 ? Jackson3Codec.shared() : Jackson2Codec.shared();
    } catch (NoClassDefFoundError e) {
      throw new IllegalStateException(
          "Typed JSON needs Jackson 3 or 2. Add tools.jackson.core:jackson-databind or"
              + " com.fasterxml.jackson.core:jackson-databind, or use text.",
          e);
    }
  }

  private static boolean isPresent(String className) {
    try {
      Class.forName(className, false, DefaultCodec.class.getClassLoader());
      return true;
    } catch (ClassNotFoundException absent) {
      return false;
    }
  }
}
