package dev.etx.cli.internal.admin;

import dev.etx.cli.internal.output.CommandOutput;
import dev.etx.cli.internal.output.TextTable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import tools.jackson.databind.JsonNode;

/** {@code etx snapshot}. */
@Command(
    name = "snapshot",
    description = "Take a consistent snapshot of a running cluster, for a bug report.",
    exitCodeList = {
      QueryCommand.ANSWERED,
      QueryCommand.UNANSWERED,
      QueryCommand.USAGE,
      "3:with --check, a member is missing from it"
    })
public final class SnapshotCommand extends QueryCommand {
  @Override
  JsonNode ask(AdminClient client) throws IOException, InterruptedException {
    return client.get("snapshot");
  }

  @Override
  void print(JsonFields snapshot, CommandOutput to) {
    to.quote(
        "%s snapshot of cluster %s, taken by %s.",
        amiss(snapshot).isEmpty() ? "Complete" : "Incomplete",
        snapshot.text("cluster"),
        snapshot.text("initiator"));
    for (JsonFields missing : snapshot.each("missing")) {
      to.quote("  Missing: %s (%s)", missing.text("member"), missing.text("reason"));
    }
    List<JsonFields> members = new ArrayList<>();
    List<JsonFields> attempts = new ArrayList<>();
    var registers = new TextTable("HOLDER", "REGISTER", "REQUEST", "NUMBER", "VALUE", "VOTERS");
    var branches = new TextTable("SEEN-BY", "IN-DOUBT-IN", "AGE", "OWNER", "ATTEMPT", "REQUEST");
    for (JsonFields member : snapshot.each("members")) {
      String name = member.object("status").text("name");
      members.add(member.object("status"));
      member.each("in_flight").forEach(attempts::add);
      for (JsonFields held : member.each("registers")) {
        registers.row(
            name,
            held.text("kind"),
            held.text("request"),
            held.text("number"),
            held.text("value"),
            held.text("voters"));
      }
      for (JsonFields branch : member.each("in_doubt")) {
        branches.row(
            name,
            branch.text("database"),
            branch.duration("age_ms"),
            branch.text("owner"),
            branch.text("attempt"),
            branch.text("request"));
      }
    }
    StatusTables.append(to, StatusTables.members(members));
    StatusTables.append(to, StatusTables.work("PHASE", "phase", attempts));
    StatusTables.append(to, branches);
    StatusTables.append(to, registers);
    printChannels(snapshot, to);
    to.say("%nFor a bug report, attach the output of 'etx snapshot --json'.");
  }

  @Override
  Optional<String> amiss(JsonFields snapshot) {
    return snapshot.json().path("complete").asBoolean(false)
        ? Optional.empty()
        : Optional.of("A member is missing from the snapshot.");
  }

  private static void printChannels(JsonFields snapshot, CommandOutput to) {
    var channels =
        new TextTable("FROM", "TO", "SENT", "BEFORE-CONTACT", "RECEIVED", "IN-FLIGHT", "LOST");
    var messages = new TextTable("FROM", "TO", "NUMBER", "MESSAGE", "ABOUT");
    for (JsonFields channel : snapshot.each("channels")) {
      String sender = channel.text("from");
      String receiver = channel.text("to");
      channels.row(
          sender,
          receiver,
          channel.text("sent"),
          channel.text("before_contact"),
          channel.text("received"),
          channel.text("in_flight"),
          channel.text("lost"));
      for (JsonFields each : channel.each("messages")) {
        messages.row(
            sender, receiver, each.text("sequence"), each.text("type"), each.text("about"));
      }
    }
    StatusTables.append(to, channels);
    StatusTables.append(to, messages);
  }
}
