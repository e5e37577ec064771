package dev.etx.appserver.internal.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.http.fixture.Call;
import dev.etx.appserver.internal.http.fixture.PlainApplication;
import dev.etx.appserver.internal.http.fixture.Reply;
import dev.etx.appserver.internal.http.fixture.Server;
import dev.etx.testbed.internal.process.Await;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.charset.Charset;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Every kind of body reaches each attempt whole, and is recognised when it is sent again. */
class BodiesTest {
  private static final String ITEM = "{\"name\":\"caf\u00e9\",\"count\":2}";
  private static final String FORM = "application/x-www-form-urlencoded";

  private final Server server = Server.plain();

  @ParameterizedTest
  @CsvSource({
    "UTF-8, application/json, true",
    "UTF-16LE, application/json, true",
    "UTF-16BE, application/json, false",
    "UTF-32LE, application/json, true",
    "UTF-16LE, application/json; charset=UTF-8, true",
    "ISO-8859-1, application/json; charset=ISO-8859-1, false",
    "windows-1252, application/vnd.shop+json; charset=windows-1252, false"
  })
  void jsonInAnyEncodingIsTheCleanBody(String charset, String type, boolean mark) {
    String untidy =
        (mark ? "\uFEFF" : "") + "{\r\n\t\"count\" : 2,\r\n\t\"name\" : \"caf\u00e9\"\r\n}\r\n";
    Call call = server.post("/json").body(type, untidy.getBytes(Charset.forName(charset)));
    Reply first = sendTwiceOver(call, "2 caf\u00e9");
    call.json(ITEM).send().assertReplayOf(first);
  }

  @Test
  void handlerThatTakesJsonAsTextSeesNoByteOrderMark() {
    sendTwiceOver(server.post("/text").json("\uFEFF" + ITEM), ITEM);
  }

  @ParameterizedTest
  @ValueSource(strings = {"{\"name\":\"tea\",\"count\":0}", "{\"name\":", ""})
  void bodyThatDoesNotBindOrValidateIsAStoredRefusal(String json) {
    Call call = server.post("/json").json(json);
    Reply first = call.send().assertFirst(400, "refused");
    call.send().assertReplayOf(first);
    assertThat(server.runs(call)).isZero();
  }

  @Test
  void textIsReadInItsDeclaredCharset() {
    sendTwiceOver(
        server
            .post("/text")
            .body("text/plain; charset=ISO-8859-1", "caf\u00e9".getBytes(ISO_8859_1)),
        "caf\u00e9");
  }

  @ParameterizedTest
  @ValueSource(strings = {"application/octet-stream", FORM, "application/json", "no such type"})
  void binaryBodyIsComparedByteForByte(String type) {
    byte[] bytes = new byte[4096];
    new Random(1).nextBytes(bytes);
    Call call = server.post("/raw").body(type, bytes).abortingOnce();
    Reply first = call.send().assertFirst(200, "committed");
    assertThat(first.response().body()).isEqualTo(bytes);
    call.inChunks().send().assertReplayOf(first);
    bytes[4000]++;
    call.body(type, bytes).send().assertProblem(422, "key-reused", null);
  }

  @Test
  void emptyBodyIsTheSameWhateverItsType() {
    Call call = server.post("/raw");
    Reply first = sendTwiceOver(call, "");
    call.json("").inChunks().send().assertReplayOf(first);
    call.body(FORM, "").send().assertReplayOf(first);
  }

  @ParameterizedTest
  @CsvSource({"POST,", "POST, true", "PUT,"})
  void formIsItsFields(String method, String parseEarly) {
    Call call =
        server.post("").route(method, "/form?tag=q").body(FORM, "name=caf%C3%A9+noir&tag=a&tag=b");
    Reply first =
        sendTwiceOver(
            call.header(PlainApplication.PARSE_EARLY, parseEarly), "caf\u00e9 noir [q, a, b]");
    call.body(FORM, "tag=a&tag=b&name=caf%c3%a9%20noir").send().assertReplayOf(first);
    call.body(FORM, "name=caf%C3%A9+noir&tag=b&tag=a")
        .send()
        .assertProblem(422, "key-reused", null);
  }

  @Test
  void formIsReadInItsDeclaredCharset() {
    sendTwiceOver(
        server.post("/form").body(FORM + "; charset=ISO-8859-1", "name=caf%E9&tag=a"),
        "caf\u00e9 [a]");
  }

  @ParameterizedTest
  @CsvSource({"false", "true"})
  void multipartIsItsPartsWhateverTheBoundary(boolean parseEarly) {
    Call call = upload(server.post("/upload"), "first", "\r\n--\0\r\n");
    Reply first =
        sendTwiceOver(
            call.header(PlainApplication.PARSE_EARLY, parseEarly ? "true" : null),
            "No\u00ebl caf\u00e9 r\u00e9sum\u00e9.bin 0d0a2d2d000d0a");
    upload(call, "second", "\r\n--\0\r\n").inChunks().send().assertReplayOf(first);
    upload(call, "first", "other").send().assertProblem(422, "key-reused", null);
  }

  @Test
  void uploadIsNotWrittenToDisk() {
    Call call = upload(server.post("/spooled"), "b", "x".repeat(20_000));
    assertThat(call.send().assertFirst(200, "committed").text()).isEqualTo("0");
  }

  @Test
  void uploadWithAKeyStillReachesAnOrdinaryHandler() {
    Reply reply = upload(server.post("/plain-upload"), "b", "A").send().assertUnstored(200);
    assertThat(reply.text()).isEqualTo("No\u00ebl caf\u00e9 r\u00e9sum\u00e9.bin 41");
  }

  @Test
  void uploadKeepsTheApplicationsOwnLimit() {
    Reply reply = upload(server.post("/upload"), "b", "x".repeat(40_000)).send();
    assertThat(reply.assertProblem(413, "body-too-large", null).text()).contains("max-file-size");
  }

  @ParameterizedTest
  @CsvSource({
    "multipart/form-data, --b--",
    "multipart/form-data; boundary=b, --b",
    "multipart/form-data; boundary=b, text"
  })
  void brokenMultipartLeavesItsKeyUnused(String type, String body) {
    Call call = server.post("/upload");
    call.body(type, body).send().assertProblem(400, "malformed-body", null);
    upload(call, "b", "A").send().assertFirst(200, "committed");
  }

  @ParameterizedTest
  @ValueSource(strings = {"application/json", FORM, "multipart/form-data; boundary=b"})
  void oversizedBodyLeavesItsKeyUnused(String type) {
    Call call = server.post("/raw");
    Call large = call.body(type, new byte[Server.MAX_BYTES + 1]);
    large.send().assertProblem(413, "body-too-large", null);
    large.inChunks().send().assertProblem(413, "body-too-large", null);
    call.body("image/png", new byte[Server.MAX_BYTES])
        .inChunks()
        .send()
        .assertFirst(200, "committed");
  }

  @Test
  void clientThatSendsEverythingBeforeItReadsStillSeesTheRefusal() throws IOException {
    int size = 32 << 20;
    assertThat(statusAfterSending("Content-Length: " + size + "\r\n\r\n" + "x".repeat(size)))
        .isEqualTo("HTTP/1.1 413");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void oversizedBodyIsRefusedBeforeItHasArrived(boolean chunked) throws IOException {
    String start =
        chunked
            ? "Transfer-Encoding: chunked\r\n\r\n1000000\r\n" + "x".repeat(2 * Server.MAX_BYTES)
            : "Content-Length: 9999999999\r\n\r\n";
    assertThat(statusAfterSending(start)).isEqualTo("HTTP/1.1 413");
  }

  private String statusAfterSending(String start) throws IOException {
    try (var socket = new Socket(InetAddress.getLoopbackAddress(), server.port())) {
      socket.setSoTimeout((int) Await.PATIENCE.toMillis());
      String head = "POST /raw HTTP/1.1\r\nHost: localhost\r\nIdempotency-Key: never-used\r\n";
      socket.getOutputStream().write((head + start).getBytes(US_ASCII));
      return new String(socket.getInputStream().readNBytes(12), US_ASCII);
    }
  }

  /** Has two attempts read the body, and checks what the second one saw. */
  private Reply sendTwiceOver(Call call, String seen) {
    Reply reply = call.abortingOnce().send().assertFirst(200, "committed");
    assertThat(reply.text()).isEqualTo(seen);
    assertThat(server.runs(call)).isEqualTo(2);
    assertThat(server.effects(call)).isEqualTo(1);
    return reply;
  }

  private static Call upload(Call call, String boundary, String file) {
    String start = "--" + boundary + "\r\nContent-Disposition: form-data; name=";
    return call.body(
        "multipart/form-data; boundary=\"" + boundary + "\"",
        String.join(
            "\r\n",
            start + "\"name\"\r\n\r\nNo\u00ebl",
            start + "\"item\"\r\nContent-Type: application/json\r\n\r\n" + ITEM,
            start + "\"file\"; filename=\"r\u00e9sum\u00e9.bin\"\r\n\r\n" + file,
            "--" + boundary + "--\r\n"));
  }
}
