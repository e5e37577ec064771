package dev.etx.appserver.internal.transaction;

import org.springframework.beans.DirectFieldAccessor;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.context.support.AbstractApplicationContext;
import org.springframework.core.ResolvableType;
import org.springframework.transaction.event.TransactionalApplicationListenerMethodAdapter;

/** Spring skips a transactional listener without a word if its event is in no transaction. */
public final class SkippedEventWarning implements ApplicationListener<ApplicationEvent> {
  private final AttemptTransactions attempts;
  private final AbstractApplicationContext context;

  public SkippedEventWarning(AttemptTransactions attempts, AbstractApplicationContext context) {
    this.attempts = attempts;
    this.context = context;
  }

  @Override
  public boolean supportsAsyncExecution() {
    return false;
  }

  @Override
  public void onApplicationEvent(ApplicationEvent event) {
    attempts.warnOutsideTransaction(
        () ->
            context.getApplicationListeners().stream()
                .filter(TransactionalApplicationListenerMethodAdapter.class::isInstance)
                .map(TransactionalApplicationListenerMethodAdapter.class::cast)
                .filter(
                    listener ->
                        listener.supportsEventType(ResolvableType.forInstance(event))
                            && !runsAnyway(listener))
                .findFirst()
                .map(
                    listener ->
                        "published an event in no transaction, so "
                            + listener.getListenerId()
                            + " did not get it, as it does not without Etx."));
  }

  private static boolean runsAnyway(Object listener) {
    var fields = new DirectFieldAccessor(listener);
    return fields.isReadableProperty("defaultExecution")
        && Boolean.TRUE.equals(fields.getPropertyValue("defaultExecution"));
  }
}
