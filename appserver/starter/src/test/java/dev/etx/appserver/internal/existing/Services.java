package dev.etx.appserver.internal.existing;

import java.util.function.Supplier;
import org.springframework.transaction.annotation.Isolation;
import org.springframework.transaction.annotation.Propagation;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.event.TransactionalEventListener;

/** Service methods, whose bodies the callers supply. */
class Services {
  @Transactional
  public <T> T call(Supplier<T> body) {
    return body.get();
  }

  @Transactional
  public void run(Runnable body) {
    body.run();
  }

  @Transactional(readOnly = true)
  public <T> T read(Supplier<T> body) {
    return body.get();
  }

  @Transactional(isolation = Isolation.SERIALIZABLE)
  public <T> T serializable(Supplier<T> body) {
    return body.get();
  }

  @Transactional(propagation = Propagation.REQUIRES_NEW)
  public void aside(Runnable body) {
    body.run();
  }

  @TransactionalEventListener
  public void afterCommit(AfterCommit event) {
    event.body().run();
  }

  record AfterCommit(Runnable body) {}
}
