package dev.etx.verification.internal.trace;

import dev.etx.appserver.internal.trace.TraceEvent;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The part of a trace that bears on one request: its own entries, and the fences of its servers.
 * Requests share nothing else that the specification knows of.
 *
 * @param databases how many the cluster has
 */
record RequestSlice(List<TraceEntry> entries, int databases) {

  static List<RequestSlice> split(List<TraceEntry> trace) {
    Map<String, List<TraceEntry>> byRequest = new LinkedHashMap<>();
    Map<String, List<TraceEntry>> fencesByVictim = new HashMap<>();
    Set<String> databases = new HashSet<>();
    Set<List<Object>> standing = new HashSet<>();
    for (TraceEntry entry : trace) {
      if (entry.step().belongsToRequest()) {
        byRequest.computeIfAbsent(entry.request(), id -> new ArrayList<>()).add(entry);
      } else if (entry.step() == TraceEvent.CONNECT) {
        databases.add(entry.text(0));
      } else if (entry.step() == TraceEvent.FENCE
          ? standing.add(entry.arguments())
          : standing.remove(entry.arguments())) {
        fencesByVictim.computeIfAbsent(entry.text(0), id -> new ArrayList<>()).add(entry);
      }
    }
    return byRequest.values().stream()
        .map(own -> new RequestSlice(merge(own, fencesByVictim), databases.size()))
        .toList();
  }

  private static List<TraceEntry> merge(
      List<TraceEntry> own, Map<String, List<TraceEntry>> fencesByVictim) {
    Set<String> abortingSettlers = new HashSet<>();
    own.stream()
        .filter(entry -> entry.step() == TraceEvent.SETTLE && entry.text(1).equals("abort"))
        .forEach(entry -> abortingSettlers.add(entry.server()));
    List<TraceEntry> all = new ArrayList<>();
    for (TraceEntry entry : own) {
      if (entry.step() != TraceEvent.READ) {
        all.add(entry);
      } else if (abortingSettlers.contains(entry.server())) {
        // No other step rests on a read that found nothing. This one is tried at both its ends.
        all.add(entry.at(Math.min(entry.clock(), (Long) entry.arguments().get(2))));
        all.add(entry);
      }
    }
    long end = own.get(own.size() - 1).clock();
    for (String server : servers(own)) {
      fencesByVictim.getOrDefault(server, List.of()).stream()
          .takeWhile(fence -> fence.clock() < end)
          .forEach(all::add);
    }
    all.sort(Comparator.comparingLong(TraceEntry::clock));
    return all;
  }

  private static Set<String> servers(List<TraceEntry> entries) {
    Set<String> servers = new LinkedHashSet<>();
    for (TraceEntry entry : entries) {
      servers.add(entry.server());
      servers.addAll(entry.voters());
    }
    return servers;
  }
}
