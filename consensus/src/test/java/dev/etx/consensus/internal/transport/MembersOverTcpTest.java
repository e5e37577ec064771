package dev.etx.consensus.internal.transport;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.register.Bytes;
import dev.etx.appserver.internal.register.RegisterName;
import dev.etx.appserver.internal.register.Voters;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MembersOverTcpTest {
  @ParameterizedTest
  @ValueSource(ints = {1, 3, 5})
  void competingWritersAgreeBeforeAndAfterMinorityRestarts(int size) throws Exception {
    List<String> names = List.of("a", "b", "c", "d", "e").subList(0, size);
    try (Loopback loopback = new Loopback(names)) {
      List<HostedMember> members = new ArrayList<>();
      for (String name : names) {
        members.add(loopback.closeLater(new HostedMember(loopback.settings(name))));
      }
      Voters voters = awaitVoters(members);
      compete(members, voters);

      // The first coordinators go.
      List<HostedMember> minority = members.subList(0, size / 2);
      minority.forEach(HostedMember::close);
      minority.clear();
      compete(members, voters);

      for (String name : names.subList(0, size / 2)) {
        members.add(loopback.closeLater(new HostedMember(loopback.settings(name))));
      }
      compete(members, awaitVoters(members));
    }
  }

  private static Voters awaitVoters(List<HostedMember> members) {
    AtomicReference<Voters> agreed = new AtomicReference<>();
    Loopback.await(
        "members to agree on the voters",
        () -> {
          agreed.set(members.get(0).voters());
          return agreed.get().list().size() == members.size()
              && members.stream().allMatch(member -> member.voters().equals(agreed.get()));
        });
    return agreed.get();
  }

  private static void compete(List<HostedMember> members, Voters voters) {
    List<Bytes> values =
        IntStream.range(0, members.size()).mapToObj(i -> Bytes.of((byte) i)).toList();
    for (int register = 0; register < 50; register++) {
      var name = new RegisterName.Shared(UUID.randomUUID(), 0, voters);
      var writes =
          IntStream.range(0, members.size())
              .mapToObj(i -> members.get(i).write(name, values.get(i)))
              .toList();
      assertThat(writes.stream().map(CompletableFuture::join).distinct())
          .hasSize(1)
          .isSubsetOf(values);
    }
  }
}
