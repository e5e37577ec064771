package dev.etx.verification.internal.trace;

import dev.etx.appserver.internal.trace.Step;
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
record Slice(List<Entry> entries, int databases) {

  static List<Slice> split(List<Entry> trace) {
    Map<String, List<Entry>> byRequest = new LinkedHashMap<>();
    Map<String, List<Entry>> fencesByVictim = new HashMap<>();
    Set<String> databases = new HashSet<>();
    Set<List<Object>> standing = new HashSet<>();
    for (Entry entry : trace) {
      if (entry.step().belongsToRequest()) {
        byRequest.computeIfAbsent(entry.request(), id -> new ArrayList<>()).add(entry);
      } else if (entry.step() == Step.CONNECT) {
        databases.add(entry.text(0));
      } else if (entry.step() == Step.FENCE
          ? standing.add(entry.arguments())
          : standing.remove(entry.arguments())) {
        fencesByVictim.computeIfAbsent(entry.text(0), id -> new ArrayList<>()).add(entry);
      }
    }
    return byRequest.values().stream()
        .map(own -> new Slice(merge(own, fencesByVictim), databases.size()))
        .toList();
  }

  private static List<Entry> merge(List<Entry> own, Map<String, List<Entry>> fencesByVictim) {
    Set<String> abortingSettlers = new HashSet<>();
    own.stream()
        .filter(entry -> entry.step() == Step.SETTLE && entry.text(1).equals("abort"))
        .forEach(entry -> abortingSettlers.add(entry.server()));
    List<Entry> all = new ArrayList<>();
    for (Entry entry : own) {
      if (entry.step() != Step.READ) {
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
    all.sort(Comparator.comparingLong(Entry::clock));
    return all;
  }

  private static Set<String> servers(List<Entry> entries) {
    Set<String> servers = new LinkedHashSet<>();
    for (Entry entry : entries) {
      servers.add(entry.server());
      servers.addAll(entry.voters());
    }
    return servers;
  }
}
