package dev.etx.appserver.internal.transaction;

import dev.etx.appserver.internal.attempt.AttemptResources;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntConsumer;
import org.springframework.transaction.support.TransactionSynchronization;

/** What one attempt has gathered on its thread. */
final class RunningAttempt {
  final AttemptResources resources;
  final PersistenceContexts.EntityWatch entities;
  boolean handled;

  /** Open-in-view's entity manager may then hold a connection that is no part of the attempt. */
  boolean hasServedForeignManager;

  private final List<IntConsumer> callbacks = new ArrayList<>();

  RunningAttempt(AttemptResources resources, PersistenceContexts.EntityWatch entities) {
    this.resources = resources;
    this.entities = entities;
  }

  /** The callback gets the attempt's outcome as a status of {@link TransactionSynchronization}. */
  void onCompletion(IntConsumer callback) {
    callbacks.add(callback);
  }

  void complete(int status) {
    callbacks.forEach(callback -> callback.accept(status));
  }
}
