package dev.etx.appserver.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.http.fixture.Call;
import dev.etx.appserver.internal.http.fixture.Reply;
import dev.etx.appserver.internal.http.fixture.Server;
import dev.etx.appserver.internal.http.fixture.StreamFilter;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A compressed body is the same request as the plain one. */
class CompressedBodiesTest {
  private static final String CODING = "Content-Encoding";
  private static final String ITEM = "{\"name\":\"caf\u00e9\",\"count\":2}";
  private static final String BYTES = "application/octet-stream";

  private final Server server = Server.plain();

  @ParameterizedTest
  @CsvSource({
    "gzip, UTF-8,",
    "gzip, ISO-8859-1,",
    "X-GZIP, UTF-16,",
    "deflate, ISO-8859-1,",
    "gzip, ISO-8859-1, gzip",
    "deflate, UTF-8, deflate",
    "gzip, ISO-8859-1, copy",
    "deflate, UTF-8, copy"
  })
  void compressedJsonWithACharsetIsThePlainBody(String coding, String charset, String filter)
      throws IOException {
    Call plain =
        server
            .post("/json")
            .body("application/json; charset=" + charset, ITEM.getBytes(Charset.forName(charset)));
    Call call = compress(plain, coding, 9).header(StreamFilter.HEADER, filter);

    Reply first = call.abortingOnce().send().assertFirst(200, "committed");

    assertThat(first.text()).isEqualTo("2 caf\u00e9");
    call.inChunks().send().assertReplayOf(first);
    plain.send().assertReplayOf(first);
    assertThat(server.effects(call)).isEqualTo(1);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void sameBodyCompressedAgainIsReplayedAndAnotherIsNot(boolean plainFirst) throws IOException {
    Call plain = server.post("/text").json(ITEM);
    Reply first =
        (plainFirst ? plain : compress(plain, "gzip", 9)).send().assertFirst(200, "committed");

    compress(plain, "gzip", 0).send().assertReplayOf(first);
    compress(plain.json(" " + ITEM), "deflate", 1).send().assertReplayOf(first);
    for (Call other : List.of(plain.json("{}"), plain.route("POST", "/raw"))) {
      other.send().assertProblem(422, "key-reused", null);
      compress(other, "gzip", 9).send().assertProblem(422, "key-reused", null);
    }
    assertThat(server.runs(plain)).isEqualTo(1);
  }

  @Test
  void bodyCompressedAgainIsNoWayAroundSecurity() throws IOException {
    Call plain = Server.secured().post("/pre-authorize").as("alice", "ROLE_CLERK").json(ITEM);
    compress(plain, "gzip", 9).send().assertFirst(200, "committed");
    compress(plain.as("alice", "ROLE_GUEST"), "gzip", 0)
        .send()
        .assertProblem(403, "withheld", "withheld");
  }

  @Test
  void formsAndUploadsAreInflated() throws IOException {
    String field = "--b\r\nContent-Disposition: form-data; name=%s\r\n\r\n%s\r\n";
    String parts = field.formatted("name", "tea") + field.formatted("tag", "a") + "--b--";
    for (Call plain :
        List.of(
            server.post("/form").body("application/x-www-form-urlencoded", "name=tea&tag=a"),
            server.post("/form").body("multipart/form-data; boundary=b", parts))) {
      Reply first = compress(plain, "gzip", 9).send().assertFirst(200, "committed");
      assertThat(first.text()).isEqualTo("tea [a]");
      plain.send().assertReplayOf(first);
    }
  }

  @Test
  void deflateMayLackItsZlibWrapper() throws IOException {
    Call wrapped = compress(server.post("/text").json(ITEM), "deflate", 9);
    byte[] bare = Arrays.copyOfRange(wrapped.body(), 2, wrapped.body().length - 4);
    assertThat(wrapped.body("application/json", bare).send().text()).isEqualTo(ITEM);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1000})
  void handlerSeesThePlainBodysHeaders(int length) throws IOException {
    Call call = compress(server.post("/body-headers").body(BYTES, new byte[length]), "gzip", 9);
    assertThat(call.send().text()).isEqualTo("false null " + length);
  }

  @Test
  void handlerThatReadsTheBytesItselfGetsThemAsSent() throws IOException {
    Call plain = server.post("/raw").body("application/json; charset=ISO-8859-1", ITEM);
    Call call = compress(plain, "gzip", 9);

    Reply first = call.send().assertFirst(200, "committed");

    assertThat(first.response().body()).isEqualTo(call.body());
    compress(plain, "gzip", 0).send().assertReplayOf(first);
  }

  @Test
  void archiveThatAFilterHasInflatedIsNotInflatedTwice() throws IOException {
    Call archive = compress(server.post("/raw").body(BYTES, ITEM), "gzip", 9);
    Reply reply = compress(archive, "gzip", 9).header(StreamFilter.HEADER, "gzip").send();
    assertThat(reply.response().body()).isEqualTo(archive.body());
  }

  @ParameterizedTest
  @CsvSource({"gzip,", "deflate,", "gzip, gzip"})
  void inflatedSizeIsBounded(String coding, String filter) throws IOException {
    Call call = server.post("/body-headers").header(StreamFilter.HEADER, filter);
    compress(call.body(BYTES, new byte[Server.MAX_BYTES + 1]), coding, 9)
        .send()
        .assertProblem(413, "body-too-large", null);
    compress(call.body(BYTES, new byte[Server.MAX_BYTES]), coding, 9)
        .send()
        .assertFirst(200, "committed");
  }

  @ParameterizedTest
  @CsvSource({"gzip,", "deflate,", "gzip, gzip", "deflate, deflate"})
  void corruptDataIsABadRequestThatLeavesTheKeyUnused(String coding, String filter)
      throws IOException {
    Call call = compress(server.post("/body-headers").body(BYTES, ITEM), coding, 9);
    call = call.header(StreamFilter.HEADER, filter);
    byte[] cut = Arrays.copyOf(call.body(), call.body().length - 3);
    byte[] flipped = call.body().clone();
    flipped[flipped.length - 1]++;

    for (byte[] corrupt : List.of(cut, flipped, ITEM.getBytes(UTF_8))) {
      Reply reply = call.body(BYTES, corrupt).send().assertProblem(400, "malformed-body", null);
      assertThat(reply.text()).contains("Content-Encoding is " + coding);
    }
    assertThat(server.runs(call)).isZero();
    call.send().assertFirst(200, "committed");
  }

  /** A server that does not inflate takes the bytes as this one does without their header. */
  @ParameterizedTest
  @ValueSource(strings = {BYTES, "application/json", "application/json; charset=ISO-8859-1"})
  void sameBytesReplayBetweenServersThatInflateAndServersThatDoNot(String type) throws IOException {
    Call oldFirst = compress(server.post("/body-headers").body(type, ITEM), "gzip", 9);
    Reply fromOld = oldFirst.header(CODING, null).send().assertFirst(200, "committed");
    oldFirst.send().assertReplayOf(fromOld);

    Call newFirst = compress(server.post("/body-headers").body(type, ITEM), "gzip", 9);
    Reply fromNew = newFirst.send().assertFirst(200, "committed");
    newFirst.header(CODING, null).send().assertReplayOf(fromNew);
  }

  @Test
  void answerStoredWithoutInflatingReplaysThoughTheBodyIsTooLargeOrCorrupt() throws IOException {
    for (Call call :
        List.of(
            compress(
                server.post("/body-headers").body(BYTES, new byte[Server.MAX_BYTES + 1]),
                "gzip",
                9),
            server.post("/body-headers").body(BYTES, ITEM).header(CODING, "gzip"))) {
      Reply first = call.header(CODING, null).send().assertFirst(200, "committed");
      call.send().assertReplayOf(first);
    }
  }

  private static Call compress(Call plain, String coding, int level) throws IOException {
    var bytes = new ByteArrayOutputStream();
    try (OutputStream out =
        coding.equals("deflate")
            ? new DeflaterOutputStream(bytes, new Deflater(level))
            : new LevelledGzip(bytes, level)) {
      out.write(plain.body());
    }
    return plain
        .body(plain.headers().get("Content-Type"), bytes.toByteArray())
        .header(CODING, coding);
  }

  private static final class LevelledGzip extends GZIPOutputStream {
    LevelledGzip(OutputStream out, int level) throws IOException {
      super(out);
      def.setLevel(level);
    }
  }
}
