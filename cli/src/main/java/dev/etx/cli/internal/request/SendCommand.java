package dev.etx.cli.internal.request;

import dev.etx.cli.internal.output.CommandOutput;
import dev.etx.client.EtxClient;
import dev.etx.client.EtxRequest;
import dev.etx.client.EtxResponse;
import dev.etx.client.Outcome;
import dev.etx.client.OutcomeUnknownException;
import dev.etx.client.RequestRejectedException;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code etx send}. */
@Command(
    name = "send",
    description = "Issue a request, and retry until its answer is final.",
    footer = {
      "%nExample:",
      "  etx send /transfers '{\"from\":\"east-1\",\"to\":\"west-1\",\"amount\":5}' --key rent-may"
    },
    exitCodeListHeading = ExitStatus.HEADING,
    exitCodeList = {
      "0:committed",
      ExitStatus.REJECTED_LINE,
      ExitStatus.USAGE_LINE,
      "3:refused, failed or cancelled",
      "4:the outcome is unknown"
    })
@SuppressWarnings("NullAway.Init")
public final class SendCommand implements Callable<Integer> {
  private static final int MAX_BODY_BYTES = 64 << 20;

  @Parameters(index = "0", paramLabel = "PATH", description = "Such as /transfers.")
  private String path;

  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "BODY",
      description = "Text, @FILE, or - for standard input. JSON unless a header says otherwise.")
  private @Nullable String body;

  @Option(
      names = {"-k", "--key"},
      paramLabel = "KEY",
      description = "The request's key. Default: a new one.")
  private @Nullable String chosenKey;

  @Option(
      names = {"-X", "--method"},
      paramLabel = "METHOD",
      description = "Default: POST.")
  private String method = "POST";

  @Mixin private ClientOptions target;
  @Mixin private CommandOutput output;

  @Override
  public Integer call() throws IOException {
    String key = chosenKey != null ? chosenKey : UUID.randomUUID().toString();
    EtxRequest bare = EtxRequest.of(method.toUpperCase(Locale.ROOT), path).key(key);
    EtxClient client = target.client();
    String type = target.header("Content-Type").orElse("application/json");
    EtxRequest request = body == null ? bare : bare.body(type, read(body));

    // After Ctrl-C the key is the only way to learn what happened.
    PrintWriter err = output.err();
    var lastWords =
        new Thread(() -> err.println("etx send: stopped. The outcome is unknown for key " + key));
    Runtime.getRuntime().addShutdownHook(lastWords);
    try {
      return ResponsePrinter.show(
          output, key, () -> Optional.of(issue(client, request)), Outcome.COMMITTED::equals);
    } finally {
      Runtime.getRuntime().removeShutdownHook(lastWords);
    }
  }

  private EtxResponse issue(EtxClient client, EtxRequest request) {
    try {
      return client.issue(request);
    } catch (OutcomeUnknownException e) {
      // The SDK cannot know that this command made the key, so that it has no earlier call.
      throw chosenKey == null && e.getCause() instanceof RequestRejectedException rejected
          ? rejected
          : e;
    }
  }

  private static byte[] read(String body) throws IOException {
    if (!body.equals("-") && !body.startsWith("@")) {
      return body.getBytes(StandardCharsets.UTF_8);
    }
    try (InputStream in = body.equals("-") ? System.in : new FileInputStream(body.substring(1))) {
      byte[] bytes = in.readNBytes(MAX_BODY_BYTES + 1);
      if (bytes.length > MAX_BODY_BYTES) {
        throw new IllegalArgumentException("The body is over 64 MiB. Send a smaller one.");
      }
      return bytes;
    }
  }
}
