package dev.etx.cli.internal.admin;

import dev.etx.cli.internal.output.CommandOutput;
import dev.etx.cli.internal.output.TextTable;
import java.io.IOException;
import java.util.Optional;
import picocli.CommandLine.Command;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/** {@code etx in-doubt}. */
@Command(
    name = "in-doubt",
    description = "List the prepared branches that a running cluster sees, oldest first.",
    exitCodeList = {
      QueryCommand.ANSWERED,
      QueryCommand.UNANSWERED,
      QueryCommand.USAGE,
      "3:with --check, a branch is in doubt or a database is down"
    })
public final class InDoubtCommand extends QueryCommand {
  @Override
  JsonNode ask(AdminClient client) throws IOException, InterruptedException {
    JsonNode status = client.get("status");
    ObjectNode answer = JsonNodeFactory.instance.objectNode();
    answer.set("version", status.get("version"));
    answer.set("in_doubt", status.get("in_doubt"));
    answer.set("in_doubt_total", status.get("in_doubt_total"));
    ArrayNode unreachable = answer.putArray("unreachable");
    for (JsonFields database : new JsonFields(status).each("databases")) {
      if (database.text("state").equals("down")) {
        unreachable.add(database.text("name"));
      }
    }
    return answer;
  }

  @Override
  void print(JsonFields answer, CommandOutput to) {
    TextTable branches = StatusTables.work("DATABASE", "database", answer.each("in_doubt"));
    String unreachable = answer.text("unreachable");
    if (branches.isEmpty()) {
      to.say(unreachable.isEmpty() ? "No branch is in doubt." : "No branch is seen in doubt.");
    } else {
      branches.print(to.out());
    }
    int more = total(answer) - answer.json().path("in_doubt").size();
    if (more > 0) {
      to.say("And %d more. 'etx recover --dry-run' lists them all.", more);
    }
    if (!unreachable.isEmpty()) {
      to.quote("No server reaches %s, which may hold others.", unreachable);
    }
  }

  @Override
  Optional<String> amiss(JsonFields answer) {
    return total(answer) == 0 && answer.text("unreachable").isEmpty()
        ? Optional.empty()
        : Optional.of("A branch is in doubt, or a database is down.");
  }

  private static int total(JsonFields answer) {
    return answer.json().path("in_doubt_total").asInt(0);
  }
}
