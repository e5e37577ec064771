package dev.etx.appserver.internal.watch.feed;

import dev.etx.appserver.internal.model.FailureCause;
import org.jspecify.annotations.Nullable;

/**
 * An event's detail, taken apart. That of a failure is its fault, its kind and any evidence, with a
 * space between them. Any other, and a failure from a server that knows no kinds, is one word.
 */
public record FailureDetail(String word, @Nullable String kind, @Nullable String evidence) {

  public static String of(FailureCause cause) {
    String evidence = cause.evidence();
    return cause.fault() + " " + cause.kind() + (evidence == null ? "" : " " + evidence);
  }

  public static FailureDetail parse(String detail) {
    String[] parts = detail.split(" ", 3);
    return new FailureDetail(
        parts[0], parts.length > 1 ? parts[1] : null, parts.length > 2 ? parts[2] : null);
  }
}
