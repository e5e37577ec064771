package dev.etx.consensus.internal.transport;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.etx.appserver.internal.register.Voters;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HandshakeTest {
  private static final byte[] PLAIN = {};
  private static final String MEMBERS = "a=a:1,b=b:1,c=c:1";

  private final Random random = new Random(1);
  private final Side a = new Side(settings("bank", "a", MEMBERS, "s3cret"), "b");
  private final Side b = new Side(settings("bank", "b", "c=x:1,b=y:1,a=z:1", "s3cret"), null);

  @Test
  void membersWithTheSameNamesAndOtherAddressesAuthenticate() throws PeerRefusedException {
    greet(a, b);
    assertThat(b.receive(a.sent(1))).contains("a");
    assertThat(a.receive(b.sent(1))).contains("b");
    assertThat(Stream.concat(a.sent.stream(), b.sent.stream()))
        .noneMatch(frame -> new String(frame, UTF_8).contains("s3cret"));
  }

  @Test
  void versionOneNeverChanges() throws PeerRefusedException {
    greet(a, b);
    HexFormat hex = HexFormat.of();
    String signature = "653adfd28450d58e153d33d21d661572b38c8c68711ca7ebdd04a02f4914638a";
    String names = "0462616e6b" + "0161" + "0162" + "03016101620163" + "00";
    String portAndTwins = "0001" + "00";
    assertThat(hex.formatHex(a.sent(0)))
        .isEqualTo(
            "45545850"
                + "0101"
                + "73d51abbd89cb8196f0efb6892f94d68fccc2c35f0b84609e5f12c55dd85aba8");
    assertThat(hex.formatHex(a.sent(1)).substring(signature.length()))
        .isEqualTo(names + portAndTwins);
    // The first release ends with the names.
    assertThat(b.receive(hex.parseHex(signature + names))).contains("a");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "bank | b | a=a:1,b=b:1,c=c:1 | other  | etx.secret differs",
        "shop | b | a=a:1,b=b:1,c=c:1 | s3cret | etx.cluster is",
        "bank | b | a=a:1,b=b:1,d=d:1 | s3cret | etx.members names",
        "bank | c | a=a:1,b=b:1,c=c:1 | s3cret | was dialled and 'c' answered",
        "bank | a | a=a:1,b=b:1,c=c:1 | s3cret | etx.member is 'a' on both sides"
      })
  void bothSidesNameTheSettingThatDiffers(
      String cluster, String member, String members, String secret, String reason)
      throws PeerRefusedException {
    Side listener = new Side(settings(cluster, member, members, secret), null);
    greet(a, listener);
    assertThatThrownBy(() -> listener.receive(a.sent(1))).hasMessageContaining(reason);
    assertThatThrownBy(() -> a.receive(listener.sent(1))).hasMessageContaining(reason);
  }

  @ParameterizedTest
  @CsvSource({
    "abc, '', abc, abcde",
    "abc, abcde, abc, abcde",
    "abc, abcde, abcde, ''",
    "abc, abd, abd, abe",
    "acd, abd, acd, abd"
  })
  void listsOneStepOfAChangeApartAuthenticateEitherWay(
      String members, String next, String laterMembers, String laterNext)
      throws PeerRefusedException {
    PeerSettings earlier = changing("a", members, next);
    PeerSettings later = changing("b", laterMembers, laterNext);
    for (List<PeerSettings> pair : List.of(List.of(earlier, later), List.of(later, earlier))) {
      Side dialler = new Side(pair.get(0), pair.get(1).member());
      Side listener = new Side(pair.get(1), null);
      greet(dialler, listener);
      assertThat(listener.receive(dialler.sent(1))).contains(pair.get(0).member());
      assertThat(dialler.receive(listener.sent(1))).contains(pair.get(1).member());
    }
  }

  @ParameterizedTest
  @CsvSource({
    "abc, '', abcde, '', change them through etx.next-members",
    "abc, abcde, abc, abcdf, '(etx.next-members [a, b, c, d, f])'",
    "abc, abcde, abd, abcde, change them through etx.next-members",
    "acd, '', acd, abd, without 'b'",
    "abc, bcd, bcd, '', without 'a'"
  })
  void mistypedListOrStepOutOfTurnIsRefusedOnBothSides(
      String members, String next, String otherMembers, String otherNext, String reason)
      throws PeerRefusedException {
    Side dialler = new Side(changing("a", members, next), "b");
    Side listener = new Side(changing("b", otherMembers, otherNext), null);
    greet(dialler, listener);
    assertThatThrownBy(() -> listener.receive(dialler.sent(1))).hasMessageContaining(reason);
    assertThatThrownBy(() -> dialler.receive(listener.sent(1))).hasMessageContaining(reason);
  }

  @Test
  void longestListsFitInAHandshakeFrame() throws PeerRefusedException {
    Map<String, InetSocketAddress> members = new HashMap<>();
    Map<String, InetSocketAddress> next = new HashMap<>();
    for (int i = 1; i <= Voters.MAX; i++) {
      members.put(Integer.toString(i).repeat(255), InetSocketAddress.createUnresolved("old", i));
      next.put("n".repeat(254) + i, InetSocketAddress.createUnresolved("new", i));
    }
    var longest =
        new PeerSettings("c".repeat(255), "1".repeat(255), members, next, "s", null, null);
    Side dialler = new Side(longest, "2".repeat(255));
    greet(dialler, b);
    assertThat(dialler.sent(1)).hasSizeLessThan(FrameCodec.MAX_HANDSHAKE_BYTES);
  }

  @Test
  void newerReleaseIsAcceptedWhileItStillSpeaksThisVersion() throws PeerRefusedException {
    byte[] greeting = a.sent(0).clone();
    greeting[5] = 2;
    b.receive(greeting);
    greeting[4] = 2;
    assertThatThrownBy(() -> a.receive(greeting)).hasMessageContaining("frame versions 2 to 2");
  }

  @Test
  void identityMayGrowInLaterRelease() throws PeerRefusedException {
    PeerIdentity identity =
        new PeerIdentity(
            "bank", "a", "b", Set.of("a"), Set.of("a", "b"), 7101, Set.of("x:1", "y:1"));
    assertThat(PeerIdentity.decode(Arrays.copyOf(identity.encode(), 100))).isEqualTo(identity);
  }

  @Test
  void recordedHandshakeCannotBeReplayedAndEarnsNoSignature() throws PeerRefusedException {
    greet(a, b);
    Side later = new Side(b.settings, null);
    later.receive(a.sent(0));
    assertThatThrownBy(() -> later.receive(a.sent(1))).hasMessageContaining("etx.secret");
    assertThat(later.sent(1)).isEmpty();
  }

  @Test
  void diallersOwnFramesCannotBeReflected() throws PeerRefusedException {
    a.receive(a.sent(0));
    assertThatThrownBy(() -> a.receive(a.sent(1))).hasMessageContaining("etx.secret");
  }

  @Test
  void everyByteOfTheIdentityIsSigned() throws PeerRefusedException {
    greet(a, b);
    for (int i = 0; i < a.sent(1).length; i++) {
      byte[] altered = a.sent(1).clone();
      altered[i] ^= 1;
      assertThatThrownBy(() -> b.receive(altered)).hasMessageContaining("etx.secret");
    }
  }

  @Test
  void relayBetweenTwoTlsSessionsIsRefused() throws PeerRefusedException {
    a.handshake.receive(b.sent(0), new byte[] {1});
    b.handshake.receive(a.sent(0), new byte[] {2});
    assertThatThrownBy(() -> b.handshake.receive(a.sent(1), new byte[] {2}))
        .hasMessageContaining("ends TLS");
  }

  private static void greet(Side dialler, Side listener) throws PeerRefusedException {
    listener.receive(dialler.sent(0));
    dialler.receive(listener.sent(0));
  }

  private static PeerSettings settings(
      String cluster, String member, String members, String secret) {
    return new PeerSettings(
        cluster, member, PeerSettings.parseMembers(members), secret, null, null);
  }

  /** Each letter is a member. */
  private static PeerSettings changing(String member, String members, String next) {
    return new PeerSettings("bank", member, addresses(members), addresses(next), "s", null, null);
  }

  private static Map<String, InetSocketAddress> addresses(String letters) {
    return letters
        .chars()
        .mapToObj(Character::toString)
        .collect(toMap(name -> name, name -> InetSocketAddress.createUnresolved(name, 1)));
  }

  private final class Side {
    final List<byte[]> sent = new ArrayList<>();
    final PeerSettings settings;
    final PeerHandshake handshake;

    Side(PeerSettings settings, String dialled) {
      this.settings = settings;
      handshake = new PeerHandshake(settings, dialled, member -> Set.of(), random, sent::add);
    }

    byte[] sent(int index) {
      return sent.get(index);
    }

    Optional<String> receive(byte[] frame) throws PeerRefusedException {
      return handshake.receive(frame, PLAIN).map(PeerIdentity::member);
    }
  }
}
