package dev.etx.etcd.internal.grpc;

import io.grpc.Status;
import java.net.URI;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** How the link to etcd stands, in an operator's words, for the health details and the log. */
final class LinkStatus {
  private static final Logger LOG = LoggerFactory.getLogger(LinkStatus.class);
  private static final long QUIET_NANOS = TimeUnit.SECONDS.toNanos(10);
  private static final String CONNECTED = "connected";

  private volatile String words = "connecting";
  private long nextWarningNanos = System.nanoTime();
  private boolean warned;

  String words() {
    return words;
  }

  void answered(URI endpoint) {
    if (warned) {
      warned = false;
      LOG.info("etcd answers at {}", endpoint);
    }
    words = CONNECTED;
  }

  void failed(URI endpoint, Status status) {
    words = endpoint + ": " + explain(status);
    if (System.nanoTime() - nextWarningNanos >= 0) {
      nextWarningNanos = System.nanoTime() + QUIET_NANOS;
      warned = true;
      LOG.warn("a call to etcd failed at {}", words);
    }
  }

  private static String explain(Status status) {
    String said = Objects.requireNonNullElse(status.getDescription(), status.getCode().name());
    Throwable cause = status.getCause();
    if (status.getCode() == Status.Code.DEADLINE_EXCEEDED) {
      return "no answer in time.";
    } else if (said.contains("authentication failed") || said.contains("user name is empty")) {
      return said + ". Check etx.etcd.username and etx.etcd.password.";
    } else if (status.getCode() == Status.Code.PERMISSION_DENIED) {
      return said + ". Let this user read and write under etx.etcd.prefix.";
    } else if (said.contains("space exceeded")) {
      return said + ". Compact and defragment etcd, then disarm its alarm.";
    }
    for (Throwable link = cause; link != null; link = link.getCause()) {
      if (link instanceof SSLException) {
        return link.getMessage() + ". Check the endpoint's scheme and etx.etcd.ssl-bundle.";
      }
    }
    return (cause == null || cause.getMessage() == null ? said : cause.getMessage())
        .lines()
        .findFirst()
        .orElse(said);
  }
}
