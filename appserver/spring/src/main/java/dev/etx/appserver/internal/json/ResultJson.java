package dev.etx.appserver.internal.json;

import dev.etx.appserver.internal.spi.ConfigurationException;
import java.lang.reflect.Type;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationContext;
import org.springframework.util.ClassUtils;

/**
 * Writes results with the application's mapper. An application may have one of each Jackson, set up
 * differently, so a result is read by the Jackson that wrote it wherever that is possible. Jackson
 * 2's start with a space, which leaves them JSON that any server can read.
 */
public final class ResultJson {
  private static final byte JACKSON_2_MARK = ' ';

  /** One Jackson's mapper. */
  interface Mapper {
    /** Whether it is a bean, and not a default made for want of one. */
    boolean isApplications();

    byte[] write(@Nullable Object value, Type type);

    @Nullable Object read(byte[] json, Type type);
  }

  private final Mapper forUnmarked;
  private final Mapper forMarked;
  private final boolean writesMarked;

  private ResultJson(Mapper forUnmarked, Mapper forMarked, boolean writesMarked) {
    this.forUnmarked = forUnmarked;
    this.forMarked = forMarked;
    this.writesMarked = writesMarked;
  }

  public static ResultJson of(ApplicationContext context) {
    ClassLoader loader = context.getClassLoader();
    Mapper two =
        ClassUtils.isPresent("com.fasterxml.jackson.databind.ObjectMapper", loader)
            ? Jackson2Mapper.of(context)
            : null;
    if (!ClassUtils.isPresent("tools.jackson.databind.json.JsonMapper", loader)) {
      if (two == null) {
        throw new ConfigurationException(
            "Etx stores results as JSON, and neither Jackson 2 nor Jackson 3 is on the class path.",
            "Stop excluding spring-boot-starter-json and jackson-databind.");
      }
      return new ResultJson(two, two, true);
    }
    Mapper three = Jackson3Mapper.of(context);
    if (two == null || !two.isApplications()) {
      return new ResultJson(three, three, false);
    }
    // Whatever HTTP prefers: an older server may have to read the result, and knows only Jackson 3.
    return new ResultJson(three, two, !three.isApplications());
  }

  public byte[] write(@Nullable Object value, Type type) {
    if (!writesMarked) {
      return forUnmarked.write(value, type);
    }
    byte[] json = forMarked.write(value, type);
    return ByteBuffer.allocate(1 + json.length).put(JACKSON_2_MARK).put(json).array();
  }

  public @Nullable Object read(byte[] json, Type type) {
    boolean marked = json.length > 0 && json[0] == JACKSON_2_MARK;
    return (marked ? forMarked : forUnmarked).read(json, type);
  }
}
