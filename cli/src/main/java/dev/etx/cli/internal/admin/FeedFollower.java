package dev.etx.cli.internal.admin;

import dev.etx.cli.internal.admin.AdminClient.NoAnswerException;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Reads the causal feed page by page, and goes on at another server when its own is lost. */
final class FeedFollower {
  private static final long PAUSE_MILLIS = 200;
  private static final long RETRY_MILLIS = 1000;
  private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(60);
  private static final int MAX_REMEMBERED = 65_536;

  private final AdminClient client;
  private final Consumer<String> notes;

  /** By incarnation. Another server's feed starts afresh, and repeats what has been shown. */
  private final Map<String, Long> shownUpTo = new LinkedHashMap<>();

  /** By request, since only some of its events carry the key. */
  private final Map<String, String> keys = new LinkedHashMap<>();

  private String cursor = "";
  private boolean caughtUp;
  private boolean idle;
  private boolean lost;
  private long heardNanos;

  FeedFollower(AdminClient client, Consumer<String> notes) {
    this.client = client;
    this.notes = notes;
  }

  boolean isCaughtUp() {
    return caughtUp;
  }

  /** The events that have not been returned yet, which may be none. */
  List<JsonFields> next() throws NoAnswerException, InterruptedException {
    if (idle || lost) {
      Thread.sleep(lost ? RETRY_MILLIS : PAUSE_MILLIS);
    }
    try {
      return take(client.get("events?after=" + URLEncoder.encode(cursor, StandardCharsets.UTF_8)));
    } catch (NoAnswerException e) {
      if (cursor.isEmpty() || !e.passing || System.nanoTime() - heardNanos > PATIENCE_NANOS) {
        throw e;
      }
      if (!lost) {
        notes.accept("No server answers. Trying again for a minute.");
      }
      lost = true;
      return List.of();
    }
  }

  private List<JsonFields> take(JsonNode page) {
    if (page.path("restarted").asBoolean(false) || lost) {
      notes.accept("Going on at " + client.server() + ".");
    }
    if (page.path("missed").asLong(0) > 0) {
      notes.accept("Fell behind, and skipped " + page.get("missed").asLong() + " events.");
    }
    cursor = page.path("next").asString("");
    caughtUp = page.path("caught_up").asBoolean(false);
    idle = caughtUp || page.path("events").isEmpty();
    lost = false;
    heardNanos = System.nanoTime();

    List<JsonFields> fresh = new ArrayList<>();
    for (JsonFields event : new JsonFields(page).each("events")) {
      long number = event.json().path("number").asLong(0);
      if (number > shownUpTo.getOrDefault(event.text("incarnation"), 0L)) {
        remember(shownUpTo, event.text("incarnation"), number);
        addKey(event);
        fresh.add(event);
      }
    }
    return fresh;
  }

  private void addKey(JsonFields event) {
    String request = event.text("request");
    if (event.json().has("key")) {
      remember(keys, request, event.text("key"));
    } else if (keys.containsKey(request) && event.json() instanceof ObjectNode object) {
      object.put("key", keys.get(request));
    }
  }

  private static <T> void remember(Map<String, T> memory, String name, T value) {
    memory.put(name, value);
    if (memory.size() > MAX_REMEMBERED) {
      memory.remove(memory.keySet().iterator().next());
    }
  }
}
