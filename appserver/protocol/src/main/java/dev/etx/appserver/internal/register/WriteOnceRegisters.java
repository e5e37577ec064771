package dev.etx.appserver.internal.register;

import java.util.Collection;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;

/** Write-once registers, as one incarnation sees them. Not thread-safe. */
public interface WriteOnceRegisters {
  /**
   * Writes a value unless another was written first. Only a voter may write.
   *
   * @param done gets the register's value, or nothing if the register is dropped here first. It may
   *     run before this method returns, and cannot run while a quorum of voters is missing.
   */
  void write(RegisterName name, Bytes value, Consumer<Optional<Bytes>> done);

  /** The register's value, if this incarnation has learned it. */
  Optional<Bytes> read(RegisterName name);

  /** A copy of the names of the registers held here. */
  Collection<RegisterName> held();

  /** A copy of the names of the registers held here that have this subject. */
  Collection<RegisterName> held(UUID subject);

  /** Drops a shared register here. */
  void forget(RegisterName.Shared name);

  /** Drops a register for good. Other voters learn of it and drop it too. */
  void close(RegisterName.Issued name);

  /** Closes every register that an incarnation has issued or ever will, and forgets it. */
  void closeAll(Incarnation issuer);

  boolean isClosed(RegisterName.Issued name);

  /** Whether {@link #closeAll} has been called for an incarnation, here or by another voter. */
  boolean isRetired(Incarnation issuer);

  /** The other incarnations that something is remembered about, until {@link #closeAll}. */
  Set<Incarnation> remembered();
}
