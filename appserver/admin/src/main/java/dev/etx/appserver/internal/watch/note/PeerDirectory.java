package dev.etx.appserver.internal.watch.note;

import dev.etx.appserver.internal.register.FailureDetector;
import dev.etx.appserver.internal.register.Incarnation;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * Who there is to ask.
 *
 * @param configured the members' names, or none if servers come and go
 */
public record PeerDirectory(String member, List<String> configured, FailureDetector detector) {
  /** The most servers that are asked at once. The rest count as silent. */
  public static final int MAX_ASKED = 64;

  /** This incarnation and those that it trusts. */
  public List<Incarnation> reachable() {
    Incarnation self = detector.self();
    Stream<Incarnation> others =
        detector.members().keySet().stream()
            .filter(other -> !other.equals(self) && detector.trusts(other))
            .sorted();
    return Stream.concat(Stream.of(self), others).limit(MAX_ASKED).toList();
  }

  /** Every member's name, in order. Without a fixed list, a server that has gone is no member. */
  public Set<String> names() {
    Set<String> names = new TreeSet<>(configured);
    names.add(member);
    detector
        .members()
        .forEach(
            (incarnation, name) -> {
              if (!detector.suspects(incarnation)) {
                names.add(name);
              }
            });
    return names;
  }
}
