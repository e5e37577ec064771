package dev.etx.cli.internal.request;

import dev.etx.cli.internal.output.CommandOutput;
import dev.etx.client.EtxClient;
import dev.etx.client.Outcome;
import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code etx cancel}. */
@Command(
    name = "cancel",
    description = "Make sure that a request never takes effect, or learn that it has.",
    exitCodeListHeading = ExitStatus.HEADING,
    exitCodeList = {
      "0:it has not taken effect, and never will",
      ExitStatus.REJECTED_LINE,
      ExitStatus.USAGE_LINE,
      "3:it had already committed",
      "4:the outcome is unknown"
    })
@SuppressWarnings("NullAway.Init")
public final class CancelCommand implements Callable<Integer> {
  @Parameters(paramLabel = "KEY", description = "The request's key.")
  private String key;

  @Mixin private ClientOptions target;
  @Mixin private CommandOutput output;

  @Override
  public Integer call() throws IOException {
    EtxClient client = target.client();
    return ResponsePrinter.show(
        output,
        key,
        () -> Optional.of(client.cancel(key)),
        outcome -> outcome != Outcome.COMMITTED);
  }
}
