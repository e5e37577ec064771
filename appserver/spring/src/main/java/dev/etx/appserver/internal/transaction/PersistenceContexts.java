package dev.etx.appserver.internal.transaction;

import java.util.Optional;

/** What transactions need of JPA, in an application that may not have it. */
public interface PersistenceContexts {
  PersistenceContexts NONE = new PersistenceContexts() {};

  /** Follows the entities of one attempt. */
  interface EntityWatch {
    EntityWatch NONE = new EntityWatch() {};

    /** A transaction has rolled back, so its entities no longer match the database. */
    default void forget() {}

    /** An entity that has been changed and not saved, if there is one. */
    default Optional<String> unsavedEntity() {
      return Optional.empty();
    }

    default void end() {}
  }

  /** A persistence context that has outlived its transaction. */
  interface KeptContext {
    void releaseConnection();

    void close();
  }

  /** Takes the context of a manager's transaction from the thread, before the manager closes it. */
  default Optional<KeptContext> keepOpen(Object manager, Object transaction) {
    return Optional.empty();
  }

  /** Starts to follow what this thread loads and saves. */
  default EntityWatch watch() {
    return EntityWatch.NONE;
  }

  /** Whether a resource of the thread's is a persistence context that is in a transaction. */
  default boolean isInTransaction(Object resource) {
    return false;
  }

  /** Whether a context that is bound to the thread, as by open-in-view, has entities. */
  default boolean holdEntities() {
    return false;
  }

  /** Makes the bound contexts that have no transaction give their connections back. */
  default void releaseConnections() {}

  /** Flushes the bound contexts that have a transaction. */
  default void flush() {}

  /** Empties the bound contexts. */
  default void clear() {}

  /**
   * Gives the JTA transaction that has just begun fresh persistence contexts.
   *
   * @return what gives the thread back the ones it had, once the transaction is over
   */
  default Runnable openFresh() {
    return () -> {};
  }

  /** Joins the contexts that open-in-view has bound to the JTA transaction that has just begun. */
  default void joinBound() {}

  /** Spring's form of an exception from a flush. */
  default RuntimeException translate(RuntimeException exception) {
    return exception;
  }
}
