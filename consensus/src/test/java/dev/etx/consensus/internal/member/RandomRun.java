package dev.etx.consensus.internal.member;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.register.Bytes;
import dev.etx.appserver.internal.register.RegisterName;
import dev.etx.consensus.internal.member.SimulatedCluster.Life;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/** Competing writes under faults whose kinds and rates a seed picks, and then a calm. */
final class RandomRun {
  private static final int STEPS = 150;
  private static final int CALM_MILLIS = 8000;

  private record Write(
      Life writer, RegisterName name, Bytes value, List<Optional<Bytes>> answers) {}

  private final SplittableRandom random;
  private final SimulatedCluster cluster;
  private final Set<String> cutLinks = new HashSet<>();
  private final List<RegisterName> registers = new ArrayList<>();
  private final Set<RegisterName> closed = new HashSet<>();
  private final List<Write> writes = new ArrayList<>();
  private final double crashRate;
  private final int maxStepMillis;

  RandomRun(int members, long seed) {
    random = new SplittableRandom(seed);
    cluster = new SimulatedCluster(members);
    crashRate = random.nextDouble(0.03);
    maxStepMillis = 2 << random.nextInt(6);
    double loss = random.nextDouble(0.5);
    double duplication = random.nextDouble(0.3);
    int maxDelayMillis = 4 << random.nextInt(6);
    cluster.weather(
        (from, to, message) -> {
          List<Long> delays = new ArrayList<>();
          if (!cutLinks.contains(from + to) && random.nextDouble() >= loss) {
            do {
              boolean straggles = random.nextInt(20) == 0;
              delays.add(random.nextLong(1, straggles ? 1500 : maxDelayMillis));
            } while (random.nextDouble() < duplication);
          }
          return delays;
        });
  }

  RandomRun play() {
    for (int step = 0; step < STEPS; step++) {
      if (!cluster.alive().isEmpty()) {
        act(pick(cluster.alive()));
      }
      crashOrRestart(pick(cluster.names()));
      cluster.run(random.nextInt(maxStepMillis));
    }
    cluster.weather((from, to, message) -> List.of(random.nextLong(1, 5)));
    cluster.run(CALM_MILLIS);
    return this;
  }

  int latestRound() {
    return cluster.latestRound();
  }

  /** No two voters decide differently, and a writer is told what they decided. */
  void checkAgreement() {
    for (RegisterName name : registers) {
      Set<Bytes> values = new HashSet<>(cluster.decisions(name).values());
      writesTo(name)
          .flatMap(write -> write.answers.stream())
          .flatMap(Optional::stream)
          .forEach(values::add);
      assertThat(values).as("agreement on %s", name).hasSizeLessThanOrEqualTo(1);
    }
  }

  /** A register holds only a value that was written to it. */
  void checkValidity() {
    for (RegisterName name : registers) {
      List<Bytes> written = writesTo(name).map(Write::value).toList();
      assertThat(cluster.decisions(name).values()).as("validity of %s", name).isSubsetOf(written);
    }
  }

  /**
   * Where a quorum and a writer are left, it has one answer. Every voter learns an issued register.
   */
  void checkTermination() {
    for (Write write : writes) {
      List<Life> voters =
          cluster.alive().stream().filter(life -> write.name.voters().contains(life.id)).toList();
      if (!write.writer.isAlive() || voters.size() < write.name.voters().quorum()) {
        continue;
      }
      if (!closed.contains(write.name)) {
        assertThat(write.answers).as("termination of %s", write.name).hasSize(1);
        assertThat(voters)
            .as("voters of %s", write.name)
            .filteredOn(voter -> write.name instanceof RegisterName.Issued)
            .allMatch(voter -> voter.registers().read(write.name).equals(write.answers.get(0)));
      } else if (cluster.alive().stream()
          .anyMatch(life -> life.id.equals(write.name.voters().coordinator(0)))) {
        assertThat(write.answers).as("termination of the closed %s", write.name).hasSize(1);
        assertThat(voters).noneMatch(voter -> voter.registers().held().contains(write.name));
      }
    }
  }

  private void act(Life life) {
    String other = pick(cluster.names());
    switch (random.nextInt(10)) {
      case 0 -> name(life);
      case 1, 2, 3, 4 -> recent(life).ifPresent(name -> write(life, name));
      case 5, 6 -> life.member.disconnected(other); // A false suspicion.
      case 7 -> cutLinks.add(life.name + other);
      case 8 -> cutLinks.removeIf(link -> random.nextBoolean());
      default ->
          recent(life).filter(name -> random.nextInt(4) == 0).ifPresent(name -> close(life, name));
    }
  }

  private void name(Life life) {
    RegisterName.Issued issued = life.issue();
    RegisterName name =
        random.nextBoolean()
            ? issued
            : new RegisterName.Shared(issued.subject(), 0, life.member.detector().voters());
    registers.add(name);
    write(life, name);
  }

  private void write(Life life, RegisterName name) {
    Bytes value = Bytes.of(Integer.toString(writes.size()).getBytes(UTF_8));
    writes.add(new Write(life, name, value, life.write(name, value)));
  }

  private void close(Life life, RegisterName name) {
    if (name instanceof RegisterName.Issued issued && issued.issuer().equals(life.id)) {
      closed.add(issued);
      life.registers().close(issued);
    }
  }

  private void crashOrRestart(String name) {
    if (cluster.get(name) == null) {
      if (random.nextInt(4) == 0) {
        cluster.start(name);
      }
    } else if (random.nextDouble() < crashRate) {
      cluster.crash(name);
    }
  }

  private Optional<RegisterName> recent(Life life) {
    List<RegisterName> recent =
        registers.subList(Math.max(0, registers.size() - 2), registers.size());
    return recent.isEmpty()
        ? Optional.empty()
        : Optional.of(pick(recent)).filter(name -> name.voters().contains(life.id));
  }

  private Stream<Write> writesTo(RegisterName name) {
    return writes.stream().filter(write -> write.name.equals(name));
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
