package dev.etx.cli.internal.admin;

import dev.etx.cli.internal.output.CommandOutput;
import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import tools.jackson.databind.JsonNode;

/** A command that asks one question, and prints the answer as tables or as JSON. */
@Command(exitCodeListHeading = "%nExit status:%n")
@SuppressWarnings("NullAway.Init")
abstract class QueryCommand implements Callable<Integer> {
  static final String ANSWERED = "0:a server answered";
  static final String UNANSWERED =
      "1:no server answered, the token is wrong, or the routes are off";
  static final String USAGE = "2:bad usage";
  private static final int AMISS = 3;

  @Option(names = "--check", description = "Exit with 3 if something is amiss.")
  private boolean check;

  @Mixin private AdminOptions access;
  @Mixin private CommandOutput output;

  abstract JsonNode ask(AdminClient client) throws IOException, InterruptedException;

  abstract void print(JsonFields answer, CommandOutput to);

  abstract Optional<String> amiss(JsonFields answer);

  @Override
  public Integer call() throws IOException, InterruptedException {
    var answer = new JsonFields(ask(access.client()));
    if (output.isJson()) {
      output.result(answer.json());
    } else {
      print(answer, output);
    }
    Optional<String> complaint = amiss(answer).filter(found -> check);
    complaint.ifPresent(output::complain);
    return complaint.isPresent() ? AMISS : 0;
  }
}
