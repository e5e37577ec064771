package dev.etx.verification.internal.soak;

import java.io.PrintWriter;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** What a soak found. {@code receipts} are those that had not expired by its end. */
record SoakReport(
    long requests,
    Duration took,
    AnsweredTotals books,
    long receipts,
    List<Server> servers,
    List<String> violations) {
  private static final double MAX_GROWTH = 0.10;
  private static final double MEBIBYTE = 1 << 20;

  /** One server's heap after a tenth of the requests, and after all. */
  record Server(String name, HeapHistogram early, HeapHistogram late) {
    double growth() {
      return late.growthSince(early);
    }
  }

  List<Server> overgrown() {
    return servers.stream().filter(server -> server.growth() > MAX_GROWTH).toList();
  }

  void print(PrintWriter out) {
    out.printf(
        Locale.ROOT,
        "%,d requests in %d s: %,d transfers (%,d across both databases) and %,d refusals,"
            + " with %,d replays on top. %,d receipts have not expired yet.%n",
        requests,
        took.toSeconds(),
        books.transfers(),
        books.acrossDatabases(),
        books.refusals(),
        books.replays(),
        receipts);
    for (Server server : servers) {
      out.printf(
          Locale.ROOT,
          "Server %s: %.2f MiB after %,d requests, %.2f MiB after %,d (%+.1f%%).%n",
          server.name(),
          server.early().bytes() / MEBIBYTE,
          requests / 10,
          server.late().bytes() / MEBIBYTE,
          requests,
          100 * server.growth());
    }
    for (Server server : overgrown()) {
      out.println("Grew most in " + server.name() + ": " + server.late.gainersSince(server.early));
    }
    out.println(violations.isEmpty() ? "The books balance." : String.join("\n", violations));
  }

  String toJson() {
    ObjectNode json = JsonMapper.shared().createObjectNode();
    json.put("requests", requests)
        .put("seconds", took.toSeconds())
        .put("transfers", books.transfers())
        .put("across_databases", books.acrossDatabases())
        .put("refusals", books.refusals())
        .put("replays", books.replays())
        .put("receipts_left", receipts)
        .put("violations", violations.size())
        .put("heap_growth", servers.stream().mapToDouble(Server::growth).max().orElseThrow());
    ArrayNode heaps = json.putArray("servers");
    for (Server server : servers) {
      heaps
          .addObject()
          .put("name", server.name())
          .put("early_heap_bytes", server.early().bytes())
          .put("late_heap_bytes", server.late().bytes());
    }
    return json.toString();
  }
}
