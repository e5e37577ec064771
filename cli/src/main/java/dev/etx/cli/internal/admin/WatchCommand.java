package dev.etx.cli.internal.admin;

import dev.etx.cli.internal.output.CommandOutput;
import java.io.IOException;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code etx watch}. */
@Command(
    name = "watch",
    description = "Follow a running cluster's events, each after its causes.",
    footer = "%nWith --json, each event is one line. Times are by each server's own clock.")
@SuppressWarnings("NullAway.Init")
public final class WatchCommand implements Callable<Integer> {
  private static final int MAX_LAST = 100_000;

  /** Of most sentences, without the other member that they may name. */
  private static final int TEXT_WIDTH = 43;

  /** A busy cluster may never let a reader catch up. */
  private static final long BACKLOG_NANOS = TimeUnit.SECONDS.toNanos(5);

  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("HH:mm:ss.SSS").withZone(ZoneId.systemDefault());

  @Option(
      names = {"-k", "--key"},
      paramLabel = "KEY",
      description = "Only this key's requests, with suspicions, fences and gaps.")
  private @Nullable String key;

  @Option(names = "--last", paramLabel = "N", description = "Earlier events to show. Default: 40.")
  private int last = 40;

  @Option(
      names = "--seconds",
      paramLabel = "N",
      description = "Stop after this long; 0 shows only earlier events. Default: until Ctrl-C.")
  private long seconds = Long.MAX_VALUE;

  @Mixin private AdminOptions access;
  @Mixin private CommandOutput output;

  private int memberWidth = 1;

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (last < 0 || last > MAX_LAST || seconds < 0) {
      throw new IllegalArgumentException(
          "--last is from 0 to " + MAX_LAST + ", and --seconds is 0 or more.");
    }
    AdminClient client = access.client();
    var follower = new FeedFollower(client, output::complain);
    Queue<JsonFields> earlier = backlog(follower);
    if (seconds > 0) {
      output.err().println("Watching at " + client.server() + ". Stop with Ctrl-C.");
    }
    earlier.forEach(this::print);
    long began = System.nanoTime();
    while (System.nanoTime() - began < TimeUnit.SECONDS.toNanos(seconds) && !output.isClosed()) {
      follower.next().stream().filter(this::isWanted).forEach(this::print);
    }
    return 0;
  }

  private Queue<JsonFields> backlog(FeedFollower follower)
      throws IOException, InterruptedException {
    Queue<JsonFields> earlier = new ArrayDeque<>();
    long began = System.nanoTime();
    do {
      follower.next().stream().filter(this::isWanted).forEach(earlier::add);
      while (earlier.size() > last) {
        earlier.remove();
      }
    } while (!follower.isCaughtUp() && System.nanoTime() - began < BACKLOG_NANOS);
    return earlier;
  }

  private boolean isWanted(JsonFields event) {
    boolean trouble = !event.json().has("request") && !event.text("kind").equals("trusted");
    return key == null || trouble || key.equals(event.text("key"));
  }

  private void print(JsonFields event) {
    if (output.isJson()) {
      output.result(event.json());
      return;
    }
    String time = event.text("time");
    String member = event.text("member");
    memberWidth = Math.max(memberWidth, member.length());
    String line =
        "%-12s  %s  %s  %s"
            .formatted(
                time.isEmpty() ? "" : TIME.format(Instant.parse(time)),
                padded(member, memberWidth),
                padded(event.text("text"), TEXT_WIDTH + memberWidth),
                event.json().has("key") ? event.text("key") : event.text("request"));
    output.quote("%s", line.stripTrailing());
  }

  private static String padded(String text, int width) {
    return text + " ".repeat(Math.max(0, width - text.length()));
  }
}
