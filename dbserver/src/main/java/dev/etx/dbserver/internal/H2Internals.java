package dev.etx.dbserver.internal;

import java.lang.invoke.MethodHandleProxies;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.net.ServerSocket;
import java.util.BitSet;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.ReentrantLock;
import org.h2.engine.Database;
import org.h2.mvstore.MVMap;
import org.h2.mvstore.MVStore;
import org.h2.mvstore.RandomAccessStore;
import org.h2.mvstore.tx.Transaction;
import org.h2.mvstore.tx.TransactionStore;
import org.h2.mvstore.tx.TransactionStore.RollbackListener;
import org.h2.server.TcpServer;
import org.h2.store.fs.FilePath;
import org.h2.util.SourceCompiler;

/**
 * The private members of H2 for which it has no hook. No other class knows their names. All are
 * looked up at start, so an H2 release that lacks one stops the server there.
 */
final class H2Internals {

  private H2Internals() {}

  /** The set of committing transactions, whose changes H2 already shows to all. */
  static final class Committing {
    private final AtomicReference<?> set;
    private final Field version;
    private final Field bits;

    Committing(TransactionStore transactions) {
      set =
          (AtomicReference<?>)
              get(find(TransactionStore.class, "committingTransactions"), transactions);
      version = find(current().getClass(), "version");
      bits = find(current().getClass(), "bits");
    }

    /** Grows when a commit starts and when it ends. */
    long steps() {
      return (Long) get(version, current());
    }

    boolean isAnyUnderWay() {
      return !BitSet.valueOf((long[]) get(bits, current())).isEmpty();
    }

    private Object current() {
      return Objects.requireNonNull(set.get());
    }
  }

  static ReentrantLock storeLock(MVStore store) {
    return (ReentrantLock) get(find(MVStore.class, "storeLock"), store);
  }

  static Runnable headerWriter(MVStore store) {
    return method(RandomAccessStore.class, "writeStoreHeader", store.getFileStore());
  }

  static MVMap<?, ?> preparedNames(TransactionStore transactions) {
    return (MVMap<?, ?>) get(find(TransactionStore.class, "preparedTransactions"), transactions);
  }

  static Object rollbackListener(Transaction transaction) {
    return get(find(Transaction.class, "listener"), transaction);
  }

  static void setRollbackListener(Transaction transaction, RollbackListener listener) {
    set(find(Transaction.class, "listener"), transaction, listener);
  }

  static ServerSocket serverSocket(TcpServer server) {
    return (ServerSocket) get(find(TcpServer.class, "serverSocket"), server);
  }

  static void setServerSocket(TcpServer server, ServerSocket socket) {
    set(find(TcpServer.class, "serverSocket"), server, socket);
  }

  static void setCompiler(Database database, SourceCompiler compiler) {
    set(find(Database.class, "compiler"), database, compiler);
  }

  static void setDefaultFileSystem(FilePath provider) {
    setConstant(FilePath.class, "defaultProvider", provider);
  }

  private static Field find(Class<?> owner, String name) {
    try {
      Field field = owner.getDeclaredField(name);
      field.setAccessible(true);
      return field;
    } catch (NoSuchFieldException e) {
      throw unsupported(e);
    }
  }

  private static Object get(Field field, Object target) {
    try {
      return field.get(target);
    } catch (IllegalAccessException e) {
      throw unsupported(e);
    }
  }

  private static void set(Field field, Object target, Object value) {
    try {
      field.set(target, value);
    } catch (IllegalAccessException e) {
      throw unsupported(e);
    }
  }

  /** A method without parameters, bound to its target. */
  private static Runnable method(Class<?> owner, String name, Object target) {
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
  private static void setConstant(Class<?> owner, String name, Object value) {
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
