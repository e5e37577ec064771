package dev.etx.cli.internal.admin;

import dev.etx.cli.internal.output.CommandOutput;
import dev.etx.cli.internal.output.TextTable;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import tools.jackson.databind.JsonNode;

/** {@code etx status}. */
@Command(
    name = "status",
    description = "Show a running cluster's health, members and databases.",
    exitCodeList = {
      QueryCommand.ANSWERED,
      QueryCommand.UNANSWERED,
      QueryCommand.USAGE,
      "3:with --check, not healthy"
    })
public final class StatusCommand extends QueryCommand {
  @Override
  JsonNode ask(AdminClient client) throws IOException, InterruptedException {
    return client.get("status");
  }

  @Override
  void print(JsonFields status, CommandOutput to) {
    to.quote(
        "Cluster %s is %s, as seen from %s (%s registers).",
        status.text("cluster"),
        status.text("health"),
        status.text("observer"),
        status.text("registers"));
    for (String findings : List.of("problems", "notices")) {
      status.each(findings).forEach(line -> to.quote("  %s", line.json().asString("")));
    }
    StatusTables.append(to, StatusTables.members(status.each("members")));
    var databases = new TextTable("DATABASE", "STATE", "HOME", "IN-DOUBT", "UNREACHABLE-FROM");
    for (JsonFields database : status.each("databases")) {
      databases.row(
          database.text("name"),
          database.text("state"),
          database.yesOrNo("home"),
          database.text("in_doubt"),
          database.text("unreachable_from"));
    }
    StatusTables.append(to, databases);
  }

  @Override
  Optional<String> amiss(JsonFields status) {
    return status.text("health").equals("healthy")
        ? Optional.empty()
        : Optional.of("The cluster is not healthy.");
  }
}
