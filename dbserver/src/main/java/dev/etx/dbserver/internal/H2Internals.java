package dev.etx.dbserver.internal;

import java.lang.invoke.MethodHandleProxies;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Field;
import java.lang.reflect.Method;

/**
 * Reaches the few private members of H2 for which it has no hook. All are looked up at start, so an
 * H2 release that lacks one stops the server there.
 */
final class H2Internals {
  private H2Internals() {}

  static Field find(Class<?> owner, String name) {
    try {
      Field field = owner.getDeclaredField(name);
      field.setAccessible(true);
      return field;
    } catch (NoSuchFieldException e) {
      throw unsupported(e);
    }
  }

  static Object get(Class<?> owner, String name, Object target) {
    return get(find(owner, name), target);
  }

  static Object get(Field field, Object target) {
    try {
      return field.get(target);
    } catch (IllegalAccessException e) {
      throw unsupported(e);
    }
  }

  static void set(Class<?> owner, String name, Object target, Object value) {
    try {
      find(owner, name).set(target, value);
    } catch (IllegalAccessException e) {
      throw unsupported(e);
    }
  }

  /** A method without parameters, bound to its target. */
  static Runnable method(Class<?> owner, String name, Object target) {
    try {
      Method method = owner.getDeclaredMethod(name);
      method.setAccessible(true);
      return MethodHandleProxies.asInterfaceInstance(
          Runnable.class, MethodHandles.lookup().unreflect(method).bindTo(target));
    } catch (ReflectiveOperationException e) {
      throw unsupported(e);
    }
  }

  /** Replaces a static final field, which plain reflection refuses to do. */
  static void setConstant(Class<?> owner, String name, Object value) {
    try {
      Class<?> type = Class.forName("sun.misc.Unsafe");
      Object unsafe = find(type, "theUnsafe").get(null);
      Field field = find(owner, name);
      type.getMethod("putObjectVolatile", Object.class, long.class, Object.class)
          .invoke(
              unsafe,
              type.getMethod("staticFieldBase", Field.class).invoke(unsafe, field),
              type.getMethod("staticFieldOffset", Field.class).invoke(unsafe, field),
              value);
    } catch (ReflectiveOperationException e) {
      throw unsupported(e);
    }
  }

  private static IllegalStateException unsupported(ReflectiveOperationException cause) {
    return new IllegalStateException(
        "this H2 or JDK is not one that dbserver was built for. Run dbserver.jar on Java 17.",
        cause);
  }
}
