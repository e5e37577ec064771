package dev.etx.etcd.internal.fleet;

import dev.etx.appserver.internal.register.Bytes;
import dev.etx.appserver.internal.register.ClosedRegisters;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.register.RegisterName;
import dev.etx.appserver.internal.register.WriteOnceRegisters;
import java.util.Collection;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Both kinds of register, behind the interface that consensus also has. */
final class EtcdRegisters implements WriteOnceRegisters {
  private final Incarnation self;
  private final ClosedRegisters closed;
  private final FleetMembers roster;
  private final IssuedRegisters issued;
  private final SharedRegisters shared;

  EtcdRegisters(
      Incarnation self,
      ClosedRegisters closed,
      FleetMembers roster,
      IssuedRegisters issued,
      SharedRegisters shared) {
    this.self = self;
    this.closed = closed;
    this.roster = roster;
    this.issued = issued;
    this.shared = shared;
  }

  @Override
  public void write(RegisterName name, Bytes value, Consumer<Optional<Bytes>> done) {
    // etcd would let anyone write, but settling stops only the voters.
    if (!name.voters().contains(self)) {
      throw new IllegalArgumentException(self + " is no voter of " + name);
    }
    if (name instanceof RegisterName.Issued decision) {
      issued.write(decision, value, done);
    } else {
      shared.write((RegisterName.Shared) name, value, done);
    }
  }

  @Override
  public Optional<Bytes> read(RegisterName name) {
    return name instanceof RegisterName.Issued decision
        ? issued.read(decision)
        : shared.read((RegisterName.Shared) name);
  }

  @Override
  public Collection<RegisterName> held() {
    return Stream.<RegisterName>concat(shared.names(), issued.names()).toList();
  }

  @Override
  public Collection<RegisterName> held(UUID subject) {
    return Stream.<RegisterName>concat(shared.names(subject), issued.names(subject)).toList();
  }

  @Override
  public void forget(RegisterName.Shared name) {
    shared.forget(name);
  }

  @Override
  public void close(RegisterName.Issued name) {
    issued.close(name);
  }

  @Override
  public void closeAll(Incarnation issuer) {
    issued.retire(issuer);
  }

  @Override
  public boolean isClosed(RegisterName.Issued name) {
    return closed.covers(name);
  }

  @Override
  public boolean isRetired(Incarnation issuer) {
    return closed.isRetired(issuer);
  }

  /** It includes those that died before this incarnation was born, so their keys go too. */
  @Override
  public Set<Incarnation> remembered() {
    Set<Incarnation> remembered = new TreeSet<>(roster.issuers().keySet());
    remembered.addAll(closed.issuers());
    issued.names().forEach(name -> remembered.add(name.issuer()));
    remembered.removeIf(incarnation -> incarnation.equals(self) || isRetired(incarnation));
    return remembered;
  }
}
