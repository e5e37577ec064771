package dev.etx.appserver.internal.watch.snapshot;

import dev.etx.appserver.internal.model.RegisterDescriptions;
import dev.etx.appserver.internal.register.WriteOnceRegisters;
import dev.etx.appserver.internal.watch.snapshot.ClusterSnapshot.Register;
import java.util.List;

/** Lists the registers that a member holds, for a snapshot. */
public final class RegisterListing {
  private RegisterListing() {}

  public static List<Register> of(WriteOnceRegisters registers) {
    return registers.held().stream()
        .limit(ClusterSnapshot.MAX_LISTED)
        .map(
            name ->
                new Register(
                    RegisterDescriptions.kind(name),
                    name.subject(),
                    name.number(),
                    name.voters().list(),
                    registers
                        .read(name)
                        .map(held -> RegisterDescriptions.value(name, held))
                        .orElse(null)))
        .toList();
  }
}
