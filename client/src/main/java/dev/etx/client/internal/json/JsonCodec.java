package dev.etx.client.internal.json;

import java.lang.reflect.Type;

/** Turns objects into JSON and back. */
public interface JsonCodec {
  /** Loads no Jackson class until it is used. */
  JsonCodec DEFAULT = new DefaultCodec();

  byte[] write(Object value);

  Object read(byte[] json, Type type);
}
