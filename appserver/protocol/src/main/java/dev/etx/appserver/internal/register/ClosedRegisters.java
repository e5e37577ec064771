package dev.etx.appserver.internal.register;

import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;

/** Which issued registers are closed, in memory that does not grow with their number. */
public final class ClosedRegisters {
  /**
   * How many retired issuers are remembered. One that is forgotten was fenced with no branch left,
   * so even a reopened register of its can change nothing in any database.
   */
  private static final int MAX_RETIRED = 4096;

  private final Map<Incarnation, NumberRanges> closed = new LinkedHashMap<>();
  private final Set<Incarnation> retired = new LinkedHashSet<>();

  public NumberRanges of(Incarnation issuer) {
    return retired.contains(issuer)
        ? NumberRanges.ALL
        : closed.getOrDefault(issuer, NumberRanges.NONE);
  }

  public boolean covers(RegisterName name) {
    return name instanceof RegisterName.Issued issued
        && of(issued.issuer()).contains(name.number());
  }

  public boolean isRetired(Incarnation issuer) {
    return retired.contains(issuer);
  }

  /** The issuers that have closed some of their registers but not all. */
  public Set<Incarnation> issuers() {
    return closed.keySet();
  }

  /** Closes more numbers, and says whether any of them was open. */
  public boolean add(Incarnation issuer, NumberRanges numbers) {
    NumberRanges before = of(issuer);
    NumberRanges after = before.union(numbers);
    if (after.equals(before)) {
      return false;
    }
    if (after.equals(NumberRanges.ALL)) {
      closed.remove(issuer);
      retired.add(issuer);
      if (retired.size() > MAX_RETIRED) {
        retired.remove(retired.iterator().next());
      }
    } else {
      closed.put(issuer, after);
    }
    return true;
  }
}
