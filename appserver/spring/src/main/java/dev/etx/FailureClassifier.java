package dev.etx;

/**
 * Tells Etx whether an exception will come again. Declare beans of this type to add to Etx's own
 * list or to override it. They are asked in their order, and before that list.
 *
 * <pre>{@code
 * @Bean
 * FailureClassifier payments() {
 *   return failure -> failure instanceof BankClosedException ? Action.TRY_LATER : Action.DEFAULT;
 * }
 * }</pre>
 */
@FunctionalInterface
public interface FailureClassifier {

  /**
   * Called for an exception that ended a request's work and then for each of its causes, until the
   * answer is not {@link Action#DEFAULT}. If this throws, the failure is not stored.
   *
   * @param failure one exception of the chain
   * @return what becomes of the request, whose work is rolled back in any case
   */
  Action classify(Throwable failure);

  /** What follows a failure. */
  enum Action {
    /** No opinion. */
    DEFAULT,
    /** Run the work again now, as after a deadlock, up to {@code etx.max-runs} times. */
    RUN_AGAIN,
    /** Store nothing, and answer 503 or throw {@link TryAgainException}. */
    TRY_LATER,
    /** Store the failure as the key's final answer. */
    STORE
  }
}
