package dev.etx.cli.internal.request;

import dev.etx.cli.internal.output.CommandOutput;
import dev.etx.client.EtxResponse;
import dev.etx.client.Outcome;
import dev.etx.client.OutcomeUnknownException;
import dev.etx.client.RequestRejectedException;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** Shows what came of a call: the body on standard output, and the outcome on standard error. */
final class ResponsePrinter {
  record Shown(String key, String outcome, int status, boolean replayed, String body) {}

  private ResponsePrinter() {}

  /** Makes the call and returns the exit status. */
  static int show(
      CommandOutput output,
      String key,
      Supplier<Optional<EtxResponse>> call,
      Predicate<Outcome> wanted) {
    String unknown;
    try {
      Optional<EtxResponse> response = call.get();
      if (response.isPresent()) {
        print(output, response.get());
        return wanted.test(response.get().outcome()) ? ExitStatus.OK : ExitStatus.OTHERWISE;
      }
      unknown = "No answer is stored for key " + key + ". The request may yet take effect.";
    } catch (OutcomeUnknownException e) {
      unknown = e.getMessage();
      if (e.getCause() instanceof RequestRejectedException rejected && !rejected.text().isBlank()) {
        output.complain(printable(rejected.text()).strip());
      }
    } catch (RequestRejectedException e) {
      output.complain((e.getMessage() + "\n" + printable(e.text())).strip());
      output.result(new Shown(key, "rejected", e.status(), false, e.text()));
      return ExitStatus.REJECTED;
    }
    output.complain(unknown + " Send it again with that --key, or run 'etx cancel' on the key.");
    output.result(Map.of("key", key, "outcome", "unknown"));
    return ExitStatus.UNKNOWN;
  }

  private static void print(CommandOutput output, EtxResponse response) {
    String outcome = response.outcome().name().toLowerCase(Locale.ROOT);
    String text = response.text();
    output.result(new Shown(response.key(), outcome, response.status(), response.replayed(), text));
    if (!output.isJson()) {
      String replayed = response.replayed() ? ", replayed" : "";
      output
          .err()
          .println(outcome + " (" + response.status() + replayed + "), key " + response.key());
      if (!text.isEmpty()) {
        output.out().println(printable(text).stripTrailing());
      }
    }
  }

  /** A server's text must not steer the terminal. */
  private static String printable(String text) {
    return text.replaceAll("[\\p{Cc}&&[^\\t\\r\\n]]", "?");
  }
}
