package dev.etx.cli.internal.request;

import dev.etx.cli.internal.output.CommandOutput;
import dev.etx.client.EtxClient;
import dev.etx.client.Outcome;
import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code etx outcome}. */
@Command(
    name = "outcome",
    description = "Look up a request's final answer by its key.",
    exitCodeListHeading = ExitStatus.HEADING,
    exitCodeList = {
      "0:committed",
      ExitStatus.REJECTED_LINE,
      ExitStatus.USAGE_LINE,
      "3:refused, failed or cancelled",
      "4:no answer is stored, or no server replied"
    })
@SuppressWarnings("NullAway.Init")
public final class OutcomeCommand implements Callable<Integer> {
  @Parameters(paramLabel = "KEY", description = "The request's key.")
  private String key;

  @Mixin private ClientOptions target;
  @Mixin private CommandOutput output;

  @Override
  public Integer call() throws IOException {
    EtxClient client = target.client();
    return ResponsePrinter.show(output, key, () -> client.outcome(key), Outcome.COMMITTED::equals);
  }
}
