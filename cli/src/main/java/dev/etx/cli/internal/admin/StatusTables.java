package dev.etx.cli.internal.admin;

import dev.etx.cli.internal.output.CommandOutput;
import dev.etx.cli.internal.output.TextTable;

/** The tables that more than one command prints. */
final class StatusTables {
  private StatusTables() {}

  static TextTable members(Iterable<JsonFields> members) {
    var table =
        new TextTable(
            "MEMBER",
            "STATE",
            "MAJORITY",
            "SUSPECTS",
            "SUSPECTED-BY",
            "IN-FLIGHT",
            "REGISTERS",
            "UPTIME",
            "INCARNATION");
    for (JsonFields member : members) {
      table.row(
          member.text("name"),
          member.text("state"),
          member.yesOrNo("majority"),
          member.text("suspects"),
          member.text("suspected_by"),
          member.text("open_attempts"),
          member.text("open_registers"),
          member.duration("uptime_ms"),
          member.text("incarnation"));
    }
    return table;
  }

  /** Attempts in flight have a phase where branches in doubt have a database. */
  static TextTable work(String heading, String field, Iterable<JsonFields> items) {
    var table = new TextTable(heading, "AGE", "OWNER", "ATTEMPT", "REQUEST", "KEY");
    for (JsonFields item : items) {
      table.row(
          item.text(field),
          item.duration("age_ms"),
          item.text("owner"),
          item.text("attempt"),
          item.text("request"),
          item.text("key"));
    }
    return table;
  }

  /** After an empty line, unless it has no rows. */
  static void append(CommandOutput output, TextTable table) {
    if (!table.isEmpty()) {
      output.out().println();
      table.print(output.out());
    }
  }
}
