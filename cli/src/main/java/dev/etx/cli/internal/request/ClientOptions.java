package dev.etx.cli.internal.request;

import dev.etx.cli.internal.options.ServerOption;
import dev.etx.client.EtxClient;
import dev.etx.client.EtxClientBuilder;
import java.io.FileInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options that say which cluster to ask, as whom, and for how long. */
@SuppressWarnings("NullAway.Init")
final class ClientOptions {
  @Mixin private ServerOption servers;

  @Option(
      names = {"-H", "--header"},
      paramLabel = "HEADER",
      description = "'Name: value', or @FILE with one on each line, which keeps a token private.")
  private List<String> headers = new ArrayList<>();

  @Option(
      names = "--timeout",
      paramLabel = "SECONDS",
      description = "How long to keep trying. Default: 30.")
  private double timeoutSeconds = 30;

  private final Map<String, String> parsedHeaders = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

  EtxClient client() throws IOException {
    EtxClientBuilder builder =
        EtxClient.builder(servers.urls().toArray(String[]::new))
            .timeout(Duration.ofMillis(Math.round(timeoutSeconds * 1000)));
    headers().forEach(builder::header);
    return builder.build();
  }

  Optional<String> header(String name) throws IOException {
    return Optional.ofNullable(headers().get(name));
  }

  /** Reads each file once, since it may be a pipe. */
  private Map<String, String> headers() throws IOException {
    if (parsedHeaders.isEmpty()) {
      for (String header : headers) {
        for (String line : header.startsWith("@") ? lines(header.substring(1)) : List.of(header)) {
          String[] parts = line.split(":", 2);
          if (parts.length < 2) {
            throw new IllegalArgumentException("A header is written 'Name: value'.");
          }
          parsedHeaders.merge(parts[0].strip(), parts[1].strip(), (one, two) -> one + ", " + two);
        }
      }
    }
    return parsedHeaders;
  }

  private static List<String> lines(String file) throws IOException {
    try (var in = new FileInputStream(file)) {
      String text = new String(in.readNBytes(1 << 20), StandardCharsets.ISO_8859_1);
      return text.lines().filter(line -> !line.isBlank()).toList();
    }
  }
}
