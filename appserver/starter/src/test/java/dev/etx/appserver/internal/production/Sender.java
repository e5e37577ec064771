package dev.etx.appserver.internal.production;

import dev.etx.TryAgainException;
import dev.etx.WorkFailedException;
import dev.etx.appserver.internal.boot.fixture.Application;
import dev.etx.appserver.internal.http.fixture.Reply;

/** The two ways to send a key. */
enum Sender {
  HTTP {
    @Override
    Sent send(Application server, String key, Runnable work) {
      Reply reply =
          new Client(server)
              .call(key)
              .header(WebApplication.WORK, server.bean(WebApplication.class).offer(work))
              .send();
      String outcome = reply.header("Etx-Outcome");
      return new Sent(outcome == null && reply.status() == 503 ? LATER : outcome, reply.text());
    }
  },
  E_TRANSACTIONS {
    @Override
    Sent send(Application server, String key, Runnable work) {
      try {
        server.once().execute(key, work);
        return new Sent(Client.COMMITTED, "");
      } catch (TryAgainException e) {
        return new Sent(LATER, e.getMessage());
      } catch (WorkFailedException e) {
        return new Sent(FAILED, e.getMessage());
      }
    }
  };

  static final String LATER = "later";
  static final String FAILED = "failed";

  /** The outcome, and what the caller was told. */
  record Sent(String outcome, String text) {}

  abstract Sent send(Application server, String key, Runnable work);
}
