package dev.etx.verification.internal.chaos.audit;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EtcdKeysTest {
  private static final String LIVE = "00000000000000aa";
  private static final String DEAD = "00000000000000bb";

  @Test
  void idleServerMayKeepItsOwnKeys() {
    assertThat(keys("live/" + LIVE, "issuer/" + LIVE, "closed/" + LIVE).violations(1)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "decision/" + LIVE + "/0000000000000001",
        "owner/request/" + LIVE,
        "note/" + DEAD,
        "issuer/" + DEAD,
        "closed/" + DEAD
      })
  void anyOtherKeyIsAViolation(String key) {
    assertThat(keys("live/" + LIVE, key).violations(1)).singleElement().asString().contains(key);
  }

  @Test
  void eachServerMustHoldOneLease() {
    assertThat(keys().violations(1)).hasSize(1);
    assertThat(keys("live/" + LIVE, "live/" + DEAD).violations(1)).hasSize(1);
  }

  private static EtcdKeys keys(String... names) {
    List<String> keys = Stream.of(names).map(name -> "/etx/bank/v1/" + name).toList();
    return new EtcdKeys(keys, 1);
  }
}
