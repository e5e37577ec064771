package dev.etx.consensus.internal.message;

import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.register.Voters;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.stream.Stream;

/**
 * The names of a cluster's members, and while they are being changed, the names that will follow.
 *
 * <p>Members need not agree on it for safety: a register's name holds its voters and its quorum.
 * This list only says whom to talk to, and whom to name in the next register.
 *
 * @param next empty unless a change is under way
 */
public record MemberList(List<String> members, List<String> next) {
  public MemberList {
    members = checked(members);
    next = checked(next);
  }

  public static MemberList of(List<String> members) {
    return new MemberList(members, List.of());
  }

  /** Everyone on either list. */
  public List<String> all() {
    return Stream.concat(members.stream(), next.stream()).distinct().toList();
  }

  /**
   * The voters for a new register: the live members of one list, with that list's majority as the
   * quorum. Of two lists it takes the one that could lose more of them, or else the next one.
   *
   * @param alive one incarnation of each live member, the asker's included
   */
  public Voters voters(String asker, SortedMap<String, Incarnation> alive) {
    return Stream.of(next, members)
        .filter(list -> list.contains(asker))
        .map(list -> votersOf(list, alive))
        .min(Comparator.comparingInt(voters -> voters.quorum() - voters.list().size()))
        .orElseThrow();
  }

  private static Voters votersOf(List<String> list, SortedMap<String, Incarnation> alive) {
    return new Voters(
        alive.entrySet().stream()
            .filter(member -> list.contains(member.getKey()))
            .map(Map.Entry::getValue)
            .toList(),
        list.size() / 2 + 1);
  }

  private static List<String> checked(List<String> names) {
    if (names.size() > Voters.MAX || Set.copyOf(names).size() != names.size()) {
      throw new IllegalArgumentException(
          names + " must be at most " + Voters.MAX + " different names");
    }
    return List.copyOf(names);
  }
}
