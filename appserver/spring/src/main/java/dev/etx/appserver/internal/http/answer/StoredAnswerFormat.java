package dev.etx.appserver.internal.http.answer;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.etx.appserver.internal.register.Bytes;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * The payload of an HTTP request's receipt.
 *
 * <p>Big-endian: the letter H, a version byte, the status in two bytes, the counted authorities of
 * eight bytes each, the counted headers as pairs of counted UTF-8 strings, and the counted body.
 * Every count takes four bytes.
 *
 * @param authorities digests of what the caller was allowed to do when the handler ran
 */
public record StoredAnswerFormat(HttpAnswer answer, List<Long> authorities) {
  private static final byte MAGIC = 'H';
  private static final byte VERSION = 1;

  public StoredAnswerFormat {
    authorities = List.copyOf(authorities);
  }

  public Bytes encode() {
    List<byte[]> strings = new ArrayList<>();
    for (HttpHeader header : answer.headers()) {
      strings.add(header.name().getBytes(UTF_8));
      strings.add(header.value().getBytes(UTF_8));
    }
    int length = 2 + Short.BYTES + 3 * Integer.BYTES + authorities.size() * Long.BYTES;
    for (byte[] string : strings) {
      length += Integer.BYTES + string.length;
    }
    ByteBuffer out = ByteBuffer.allocate(length + answer.body().length());
    out.put(MAGIC).put(VERSION).putShort((short) answer.status()).putInt(authorities.size());
    authorities.forEach(out::putLong);
    out.putInt(answer.headers().size());
    strings.forEach(string -> out.putInt(string.length).put(string));
    return Bytes.of(out.putInt(answer.body().length()).put(answer.body().buffer()).array());
  }

  /**
   * Reads what {@link #encode} wrote.
   *
   * @throws IllegalArgumentException if the bytes are anything else
   */
  public static StoredAnswerFormat decode(Bytes payload) {
    ByteBuffer in = payload.buffer();
    try {
      if (in.get() != MAGIC) {
        throw new IllegalArgumentException("the stored answer is not an HTTP answer");
      }
      byte version = in.get();
      if (version != VERSION) {
        throw new IllegalArgumentException(
            "the stored answer has format %d and this server reads %d: upgrade Etx on this server"
                .formatted(version, VERSION));
      }
      return decodeFields(in);
    } catch (BufferUnderflowException e) {
      throw new IllegalArgumentException("the stored answer is cut short", e);
    }
  }

  private static StoredAnswerFormat decodeFields(ByteBuffer in) {
    int status = in.getShort();
    List<Long> authorities = new ArrayList<>();
    for (int left = count(in); left > 0; left--) {
      authorities.add(in.getLong());
    }
    List<HttpHeader> headers = new ArrayList<>();
    for (int left = count(in); left > 0; left--) {
      headers.add(new HttpHeader(new String(counted(in), UTF_8), new String(counted(in), UTF_8)));
    }
    var answer = new HttpAnswer(status, headers, Bytes.of(counted(in)));
    if (in.hasRemaining()) {
      throw new IllegalArgumentException("the stored answer has bytes left over");
    }
    return new StoredAnswerFormat(answer, authorities);
  }

  private static byte[] counted(ByteBuffer in) {
    byte[] bytes = new byte[count(in)];
    in.get(bytes);
    return bytes;
  }

  private static int count(ByteBuffer in) {
    int count = in.getInt();
    if (count < 0 || count > in.remaining()) {
      throw new BufferUnderflowException();
    }
    return count;
  }
}
