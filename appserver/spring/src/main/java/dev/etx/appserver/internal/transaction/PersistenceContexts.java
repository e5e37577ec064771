package dev.etx.appserver.internal.transaction;

/** What transactions need of JPA, in an application that may not have it. */
public interface PersistenceContexts {
  PersistenceContexts NONE = new PersistenceContexts() {};

  /**
   * Gives the transaction that has just begun fresh persistence contexts.
   *
   * @return what gives the thread back the ones it had, once the transaction is over
   */
  default Runnable openFresh() {
    return () -> {};
  }

  /** Joins the contexts that open-in-view has bound to the transaction that has just begun. */
  default void joinBound() {}

  /** Spring's form of an exception from a flush. */
  default RuntimeException translate(RuntimeException exception) {
    return exception;
  }
}
