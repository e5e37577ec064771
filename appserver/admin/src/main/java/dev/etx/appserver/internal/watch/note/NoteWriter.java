package dev.etx.appserver.internal.watch.note;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.register.Bytes;
import dev.etx.appserver.internal.register.EventCounts;
import dev.etx.appserver.internal.register.Incarnation;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Writes the body of a note. {@link NoteReader} is its mirror. */
public final class NoteWriter {
  /** Longer than any key of the HTTP contract. */
  static final int MAX_TEXT_CHARS = 300;

  private final Map<Object, Integer> written = new HashMap<>();
  private byte[] bytes = new byte[64];
  private int length;

  public int length() {
    return length;
  }

  public Bytes toBytes() {
    return Bytes.of(Arrays.copyOf(bytes, length));
  }

  /** Seven bits to a byte, the lowest first, so that small numbers are short. */
  public NoteWriter number(long value) {
    long rest = value;
    for (; (rest & ~0x7FL) != 0; rest >>>= 7) {
      put((int) rest | 0x80);
    }
    put((int) rest);
    return this;
  }

  public NoteWriter flag(boolean value) {
    return number(value ? 1 : 0);
  }

  @SuppressWarnings("EnumOrdinal")
  public NoteWriter choice(Enum<?> value) {
    return number(value.ordinal());
  }

  /** Cuts a text that is too long. */
  public NoteWriter text(@Nullable String value) {
    return shared(
        value,
        text -> {
          String kept = text.substring(0, Math.min(text.length(), MAX_TEXT_CHARS));
          block(kept.getBytes(StandardCharsets.UTF_8));
        });
  }

  public NoteWriter incarnation(@Nullable Incarnation value) {
    return shared(value, incarnation -> number(incarnation.id()));
  }

  public NoteWriter request(@Nullable UUID value) {
    return shared(
        value, id -> number(id.getMostSignificantBits()).number(id.getLeastSignificantBits()));
  }

  public NoteWriter attempt(@Nullable Attempt value) {
    return shared(value, attempt -> block(attempt.encode().toArray()));
  }

  public NoteWriter counts(EventCounts value) {
    return shared(
        value,
        counts -> {
          number(counts.size());
          for (int i = 0; i < counts.size(); i++) {
            number(counts.idAt(i)).number(counts.countAt(i));
          }
        });
  }

  public <T> NoteWriter list(Collection<T> values, Consumer<T> each) {
    number(values.size());
    values.forEach(each);
    return this;
  }

  /** 0 for none, 1 and a new value, or 2 plus the place of an equal one among those before. */
  private <T> NoteWriter shared(@Nullable T value, Consumer<T> write) {
    if (value == null) {
      return number(0);
    }
    Integer place = written.putIfAbsent(value, written.size());
    if (place != null) {
      return number(2L + place);
    }
    number(1);
    write.accept(value);
    return this;
  }

  private void block(byte[] block) {
    number(block.length);
    for (byte next : block) {
      put(next);
    }
  }

  private void put(int next) {
    if (length == bytes.length) {
      bytes = Arrays.copyOf(bytes, 2 * length);
    }
    bytes[length++] = (byte) next;
  }
}
