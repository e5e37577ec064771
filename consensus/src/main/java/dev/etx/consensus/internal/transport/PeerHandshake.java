package dev.etx.consensus.internal.transport;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/**
 * One side of the mutual challenge and response that opens a connection. It does no I/O.
 *
 * <p>Each side sends a greeting with a fresh nonce. The dialler then sends its identity, signed
 * with the secret, and the listener answers with its own. A signature covers both greetings, so it
 * is of no use on another connection, and the signer's role, so it cannot be sent back. The
 * listener signs last, so a stranger learns no name and gets nothing to guess the secret against.
 */
final class PeerHandshake {
  static final int VERSION = 1;

  private static final int MAGIC = 0x45545850; // "ETXP"
  private static final int NONCE_BYTES = 32;
  private static final int GREETING_BYTES = Integer.BYTES + 2 + NONCE_BYTES;
  private static final int SIGNATURE_BYTES = 32;
  private static final String ALGORITHM = "HmacSHA256";

  private final PeerSettings settings;
  private final @Nullable String dialled;
  private final Consumer<byte[]> send;
  private final Function<String, Set<String>> twinsOf;
  private final byte[] myGreeting;
  private byte[] theirGreeting = {};

  /**
   * Greets the other side.
   *
   * @param dialled the member that this side dialled, or null if it is the listener
   * @param twinsOf what to tell a member about other processes with its name
   */
  PeerHandshake(
      PeerSettings settings,
      @Nullable String dialled,
      Function<String, Set<String>> twinsOf,
      Random random,
      Consumer<byte[]> send) {
    this.settings = settings;
    this.dialled = dialled;
    this.twinsOf = twinsOf;
    this.send = send;
    byte[] nonce = new byte[NONCE_BYTES];
    random.nextBytes(nonce);
    myGreeting =
        ByteBuffer.allocate(GREETING_BYTES)
            .putInt(MAGIC)
            .put((byte) VERSION)
            .put((byte) VERSION)
            .put(nonce)
            .array();
    send.accept(myGreeting);
  }

  /**
   * Takes the next frame, and returns the peer's identity once it is authenticated.
   *
   * @param binding what both ends of one TLS session know and a relay cannot match; else empty
   */
  Optional<PeerIdentity> receive(byte[] frame, byte[] binding) throws PeerRefusedException {
    if (theirGreeting.length == 0) {
      checkGreeting(frame);
      theirGreeting = frame;
      if (dialled != null) {
        introduce(identityFor(dialled), binding);
      }
      return Optional.empty();
    }
    PeerIdentity theirs = verify(frame, binding);
    PeerIdentity mine = identityFor(dialled != null ? dialled : theirs.member());
    if (dialled == null) {
      introduce(mine, binding);
    }
    mine.requireAgreement(theirs);
    return Optional.of(theirs);
  }

  private PeerIdentity identityFor(String peer) {
    return PeerIdentity.of(settings, peer, twinsOf.apply(peer));
  }

  private static void checkGreeting(byte[] frame) throws PeerRefusedException {
    ByteBuffer in = ByteBuffer.wrap(frame);
    if (frame.length < GREETING_BYTES || in.getInt() != MAGIC) {
      throw new PeerRefusedException(
          PeerRefusedException.Cause.GARBAGE, "it is no Etx member. Check etx.members.");
    }
    int oldest = Byte.toUnsignedInt(in.get());
    int newest = Byte.toUnsignedInt(in.get());
    if (VERSION < oldest || VERSION > newest) {
      throw new PeerRefusedException(
          PeerRefusedException.Cause.VERSION,
          "it speaks frame versions %d to %d, and this release speaks %d. Upgrade the older one."
              .formatted(oldest, newest, VERSION));
    }
  }

  private void introduce(PeerIdentity mine, byte[] binding) {
    byte[] identity = mine.encode();
    byte[] signature = sign(dialled != null, binding, identity);
    send.accept(
        ByteBuffer.allocate(SIGNATURE_BYTES + identity.length)
            .put(signature)
            .put(identity)
            .array());
  }

  private PeerIdentity verify(byte[] frame, byte[] binding) throws PeerRefusedException {
    if (frame.length >= SIGNATURE_BYTES) {
      byte[] identity = Arrays.copyOfRange(frame, SIGNATURE_BYTES, frame.length);
      byte[] expected = sign(dialled == null, binding, identity);
      if (MessageDigest.isEqual(expected, Arrays.copyOf(frame, SIGNATURE_BYTES))) {
        return PeerIdentity.decode(identity);
      }
    }
    if (dialled == null) {
      // An unsigned answer lets the dialler name the cause too.
      send.accept(new byte[0]);
    }
    throw new PeerRefusedException(
        PeerRefusedException.Cause.SECRET,
        "etx.secret differs"
            + (binding.length > 0 ? ", or a proxy ends TLS in between" : "")
            + ". Give every member the same secret.");
  }

  private byte[] sign(boolean byDialler, byte[] binding, byte[] identity) {
    byte[] diallers = dialled != null ? myGreeting : theirGreeting;
    byte[] listeners = dialled != null ? theirGreeting : myGreeting;
    byte[] role = (byDialler ? "etx dialler" : "etx listener").getBytes(UTF_8);
    try {
      Mac mac = Mac.getInstance(ALGORITHM);
      mac.init(new SecretKeySpec(settings.secret().getBytes(UTF_8), ALGORITHM));
      for (byte[] part : List.of(role, diallers, listeners, binding, identity)) {
        mac.update(ByteBuffer.allocate(Integer.BYTES).putInt(part.length).array());
        mac.update(part);
      }
      return mac.doFinal();
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("this JVM lacks " + ALGORITHM, e);
    }
  }
}
