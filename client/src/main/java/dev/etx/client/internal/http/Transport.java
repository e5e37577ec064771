package dev.etx.client.internal.http;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpHeaders;

/**
 * An HTTP stack. {@code EtxClient} shows it in a public method, so it and {@link Answer} keep their
 * names.
 */
@FunctionalInterface
public interface Transport {
  /**
   * Sends once, follows no redirect, and blocks until the response is read. The thread is
   * interrupted when the response is no longer wanted.
   *
   * @param maxBytes how much of the response's body to read at most
   */
  Answer send(String method, URI uri, HttpHeaders headers, byte[] body, int maxBytes)
      throws IOException, InterruptedException;
}
