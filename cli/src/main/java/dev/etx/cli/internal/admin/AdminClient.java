package dev.etx.cli.internal.admin;

import dev.etx.cli.internal.output.PrintableText;
import dev.etx.client.internal.http.Answer;
import dev.etx.client.internal.http.JdkTransport;
import java.io.IOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpHeaders;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.MissingNode;

/** Calls an admin route on the first of the servers that answers, and then stays with that one. */
final class AdminClient {
  private static final int VERSION = 1;
  private static final int MAX_BYTES = 64 << 20;
  private static final int TIMEOUT_SECONDS = 10;

  private final JdkTransport transport = new JdkTransport(JdkTransport.defaultClient());
  private final List<URI> servers;
  private final HttpHeaders headers;

  /** No server gave an answer. */
  static final class NoAnswerException extends IOException {
    private static final long serialVersionUID = 1;

    /** Whether asking again may help. */
    final boolean passing;

    NoAnswerException(String message, boolean passing) {
      super(message);
      this.passing = passing;
    }
  }

  AdminClient(List<URI> servers, String token) {
    this.servers = new ArrayList<>(servers);
    headers =
        HttpHeaders.of(Map.of("Authorization", List.of("Bearer " + token)), (name, value) -> true);
  }

  /** The server that answered last. */
  URI server() {
    return servers.get(0);
  }

  JsonNode get(String route) throws NoAnswerException, InterruptedException {
    List<String> failures = new ArrayList<>();
    boolean passing = false;
    for (int tried = 0; tried < servers.size(); tried++) {
      try {
        return read(call(URI.create(server() + "/etx/admin/" + route)));
      } catch (NoAnswerException e) {
        failures.add(server() + " " + PrintableText.of(String.valueOf(e.getMessage())));
        passing |= e.passing;
        Collections.rotate(servers, -1);
      }
    }
    throw new NoAnswerException(String.join("\n  ", failures), passing);
  }

  /** On a thread of its own, since the JDK's timeout does not cover a body that stalls. */
  private Answer call(URI uri) throws NoAnswerException, InterruptedException {
    var call = new FutureTask<>(() -> transport.send("GET", uri, headers, new byte[0], MAX_BYTES));
    var thread = new Thread(call, "admin-call");
    thread.setDaemon(true);
    thread.start();
    try {
      return call.get(TIMEOUT_SECONDS, TimeUnit.SECONDS);
    } catch (TimeoutException e) {
      throw new NoAnswerException("did not answer in " + TIMEOUT_SECONDS + " seconds.", true);
    } catch (ExecutionException e) {
      String why = e.getCause() instanceof ConnectException ? "" : " (" + e.getCause() + ")";
      throw new NoAnswerException(
          "could not be reached" + why + ". Check the URL, and that the server runs.", true);
    } finally {
      call.cancel(true);
    }
  }

  private static JsonNode read(Answer answer) throws NoAnswerException {
    JsonNode body = parse(answer);
    int status = answer.status();
    String type = body.path("type").asString("");
    if (status == 200 && body.path("version").isInt() && body.size() > 1) {
      if (body.get("version").asInt() == VERSION) {
        return body;
      }
      throw new NoAnswerException("answers in a newer format. Use that server's etx.", false);
    }
    if (type.equals("urn:etx:problem:wrong-token")) {
      throw new NoAnswerException(
          "refused the token. Give its etx.admin-token in ETX_ADMIN_TOKEN or --token.", false);
    }
    if (type.startsWith("urn:etx:problem:")) {
      throw new NoAnswerException("says: " + body.path("detail").asString(""), status == 503);
    }
    if (status >= 500) {
      throw new NoAnswerException("answered HTTP " + status + ". Try again later.", true);
    }
    throw new NoAnswerException(
        "has no admin routes (HTTP "
            + status
            + "). Start it with etx-admin and with etx.admin-token set, and give its URL up to just before /etx.",
        false);
  }

  private static JsonNode parse(Answer answer) {
    try {
      return JsonMapper.shared().readTree(answer.bytes());
    } catch (JacksonException notJson) {
      return MissingNode.getInstance();
    }
  }
}
